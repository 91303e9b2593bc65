package nullswarm_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nullswarm/nullswarm"
	"github.com/nullswarm/nullswarm/network"
)

// coreNetwork returns four mutual pairs among eight nodes, each of which has an arc from every one
// of 300 sources, less the given number of arcs.
func coreNetwork(missing int) *network.Network {
	rng := rand.New(rand.NewPCG(1, 0))
	var links []network.Link
	add := func(source string, u int, target string, v int) {
		links = append(links,
			network.Link{Source: fmt.Sprint(source, u), Target: fmt.Sprint(target, v)})
	}
	for s := range 300 {
		for c := range 8 {
			add("s", s, "<core>", c)
		}
		for _, target := range rng.Perm(1000)[:10] {
			add("s", s, "t", target)
		}
	}
	for c := range 8 {
		add("<core>", c, "<core>", c^1)
	}
	return &must(network.New(links[missing:], network.ReadOptions{})).Network
}

func runCore(t *testing.T, missing int, settings nullswarm.Settings) (*nullswarm.Results, error) {
	settings["seed"] = 1
	settings["no-graphs"] = true
	study := nullswarm.Study{Dir: filepath.Join(t.TempDir(), "results"), Settings: settings}
	return nullswarm.Run(t.Context(), inMemory(study, coreNetwork(missing)))
}

func hasNotice(j *nullswarm.Job, code string) bool {
	return slices.ContainsFunc(j.Notices, func(n nullswarm.Notice) bool { return n.Code == code })
}

// The core is a uniform derangement of 8 nodes. Of the 14,833, there are 265 with a given pair.
func TestASmallPartHasItsExactDistribution(t *testing.T) {
	const arcs, want = 300*18 + 8, 8 * 7 * 265.0 / 14833
	r := must(runCore(t, 0, nullswarm.Settings{"stats": "reciprocity"}))
	j := &r.Jobs[0]
	test := j.Test("reciprocity")
	if math.Abs(arcs*test.Mean-want) > 4*arcs*test.SD/math.Sqrt(1000) || test.ESS < 700 {
		t.Errorf("%v mutual arcs with an ESS of %v, want %v", arcs*test.Mean, test.ESS, want)
	}
	if j.Verdict != nullswarm.Converged || j.Forced != 2400 || !hasNotice(j, "many-arcs-forced") {
		t.Errorf("%s, with %d forced arcs and the notices %v", j.Verdict, j.Forced, j.Notices)
	}
	page := string(must(os.ReadFile(filepath.Join(r.Dir, "report.html"))))
	if !strings.Contains(page, "2,400 of 5,408 arcs; the rest form 2 independent parts") {
		t.Error("the report does not give the forced arcs")
	}
}

func TestAFrozenCoreIsNamed(t *testing.T) {
	r, err := runCore(t, 1, nullswarm.Settings{"stats": "hamming", "burn-in": 20, "thin": 4})
	if !errors.Is(err, nullswarm.ErrNotConverged) {
		t.Fatalf("the error is %v", err)
	}
	if reason := r.Jobs[0].Reason; !strings.Contains(reason, " → <core>") {
		t.Errorf("the reason is %q", reason)
	}
	page := string(must(os.ReadFile(filepath.Join(r.Dir, "report.html"))))
	if strings.Contains(page, "<core>") || !strings.Contains(page, "&lt;core&gt;") {
		t.Error("the report does not give the names as text")
	}
}

func TestTheFirstSamplerSaysWhereItIsWrong(t *testing.T) {
	for _, version := range []int{1, 2} {
		r := must(runCore(t, 0, nullswarm.Settings{
			"sampler-version": version, "target": "correlated",
			"samples": 4, "burn-in": 1, "thin": 1,
		}))
		for _, code := range []string{"old-sampler-may-freeze", "target-counts-self-pairs"} {
			if got := hasNotice(&r.Jobs[0], code); got != (version == 1) {
				t.Errorf("version %d: the notice %s is there: %v", version, code, got)
			}
		}
	}
}
