package summary

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/results"
)

func TestRepeatsAndUnconnectedTriadsAreNotCounted(t *testing.T) {
	j := Job{
		Samples: 79, // just enough for two tests
		Input:   &results.Dataset{Request: config.Request{Family: "job"}},
		Statistics: []Statistic{
			{Name: "triad_003", Role: Hypothesis, P: 0.01},
			{Name: "triad_012", Role: Hypothesis, P: 0.01, SameAs: "triad_003"},
			{Name: "triad_021D", Role: Hypothesis, P: 0.02, SameAs: "triad_030T"},
			{Name: "triad_030T", Role: Hypothesis, P: 0.02},
			{Name: "bifans", Role: Hypothesis, P: 0.5},
		},
	}
	j.setUnlisted()
	study := Study{Jobs: []Job{j}}
	study.setQValues()
	for i, want := range []float64{0.03, 0.03, 0.04, 0.04, 0.5} {
		s := &j.Statistics[i]
		if math.Abs(float64(s.Q)-want) > 1e-12 || s.Headline() != (s.Name == "triad_030T") {
			t.Errorf("%s has q = %v, want %v; in the headline: %v", s.Name, s.Q, want, s.Headline())
		}
	}
	if notices := study.Jobs[0].Notices; len(notices) > 0 {
		t.Errorf("notices %q", notices)
	}

	alone := Job{Statistics: []Statistic{{Name: "triad_102", Role: Hypothesis}}}
	alone.setUnlisted()
	if !alone.Statistics[0].Counted() {
		t.Error("an unconnected triad is not tested although nothing else is")
	}
}

// findings returns a job in which each triad is a finding, at a given distance from its mean.
func findings(deviations map[string]float64) *Job {
	j := &Job{Samples: 1000}
	const codes = "021D 021U 021C 111D 111U 030T 030C 201 120D 120U 120C 210 300"
	for code := range strings.FieldsSeq(codes) {
		s := Statistic{Name: "triad_" + code, Role: Constant, Q: undefined}
		if deviation, ok := deviations[code]; ok {
			s.Role, s.Q, s.Plot.Mean = Hypothesis, 0.01, -deviation
		}
		j.Statistics = append(j.Statistics, s)
	}
	return j
}

func TestAFindingFollowsOnlyFromWhatAccountsForIt(t *testing.T) {
	j := findings(map[string]float64{
		"030T": 30, "030C": 20, "120D": 4,
		"021D": -34,  // the loops account for most
		"021U": -100, // the loops account for too little
		"021C": -90,  // the cycles account for more than the loops
		"111D": 8,    // the closed triad would lower it
	})
	j.setFollowsFrom()
	want := map[string]string{"triad_021D": "triad_030T", "triad_021C": "triad_030C"}
	for _, s := range j.Statistics {
		if s.FollowsFrom != want[s.Name] {
			t.Errorf("%s follows from %q, want %q", s.Name, s.FollowsFrom, want[s.Name])
		}
	}

	j = findings(map[string]float64{"030T": 30, "021D": -30})
	j.Statistic("triad_030T").Q = 0.06
	j.setFollowsFrom()
	if !j.Statistic("triad_021D").Headline() {
		t.Error("a finding is hidden under a statistic that is no finding")
	}
}

func TestOneSampleCannotChangeTheProfile(t *testing.T) {
	// The rare triad is in the input once, and in none, one or two of 1,000 samples.
	for _, sd := range []Number{0, 0.032, 0.045} {
		j := findings(map[string]float64{"030T": 56, "120C": 1})
		loops, rare := j.Statistic("triad_030T"), j.Statistic("triad_120C")
		loops.SD, rare.SD = 4, sd
		j.setTriadProfile()
		named := slices.Equal(j.DampedTriads, []string{rare.Name})
		if math.Abs(float64(rare.Profile)-0.0734) > 0.001 || !named {
			t.Errorf("an SD of %v gives %v, and damps %v", sd, rare.Profile, j.DampedTriads)
		}
	}
}
