package pilot

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/model"
)

// anchoredTriangle returns a triangle that has arcs from all the sources, less the given number.
// If none is missing, the triangle is a part of its own. Otherwise an arc of the triangle moves
// about once in as many sweeps as there are sources.
func anchoredTriangle(sources uint32, missing int) *chain.Graph {
	rng := rand.New(rand.NewPCG(1, 0))
	arcs := []chain.Arc{{Source: 0, Target: 1}, {Source: 1, Target: 2}, {Source: 2, Target: 0}}
	for s := range sources {
		for v := range uint32(3) {
			arcs = append(arcs, chain.Arc{Source: 3 + s, Target: v})
		}
		for _, v := range rng.Perm(int(sources))[:4] {
			arcs = append(arcs, chain.Arc{Source: 3 + s, Target: 3 + sources + uint32(v)})
		}
	}
	return must(chain.NewGraph(int(3+2*sources), append(arcs[:3], arcs[3+missing:]...)))
}

func TestASmallPartDoesNotLengthenTheLag(t *testing.T) {
	p := starter(anchoredTriangle(300, 0), chain.Options{})()
	if survey := must(p.Run(t.Context())); survey.Doubt != "" || survey.Thin > 8*p.layout.Sweep() {
		t.Errorf("with a sweep of %d steps: %+v", p.layout.Sweep(), survey)
	}
}

// withoutStatistics returns a pilot that has only the distances and the unmoved arcs to go by.
func withoutStatistics(g *chain.Graph, version int) *Pilot {
	p := must(New(g, chain.Options{}, model.Model{}, version, RunSequentially))
	p.rules.statistics = nil
	return p
}

func TestABottleneckLengthensTheLag(t *testing.T) {
	const sources = 100
	g := anchoredTriangle(sources, 1)
	old := must(withoutStatistics(g, 1).Run(t.Context()))
	survey := must(withoutStatistics(g, 2).Run(t.Context()))
	enough := int64(sources / 2 * g.Arcs())
	if old.Thin >= enough || survey.Thin < enough || survey.Doubt != "" {
		t.Errorf("the thinning is %d in version 1, and %d with the doubt %q in version 2",
			old.Thin, survey.Thin, survey.Doubt)
	}
}

func TestThePilotGivesUpOnANarrowBottleneck(t *testing.T) {
	g := anchoredTriangle(100, 1)
	p := withoutStatistics(g, 2)
	p.rules.maxLag = 16 * int64(g.Arcs())
	survey := must(p.Run(t.Context()))
	if !strings.Contains(survey.Doubt, "hardly moved") || survey.Thin != p.state.BulkLag {
		t.Errorf("%+v", survey)
	}
}

func TestASlowStratumFailsARound(t *testing.T) {
	r := rules{strata: []chain.Stratum{{Links: 10000}, {Layer: "mutual pairs", Links: 50}}}
	for own, want := range map[float64]string{
		88: "",
		40: "in a part with 50 mutual pairs, a chain was only 44% as far from its own past " +
			"as from another chain",
	} {
		w := window{OwnByStratum: []float64{9000, own}, CrossByStratum: []float64{9000, 90}}
		if got := r.checkStrata([]window{w, w, w, w}); got != want {
			t.Errorf("at an own distance of %v: %q", own, got)
		}
	}
}
