package summary

import (
	"math"
	"strings"
	"testing"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/protocol"
)

func TestDrawsKeepEveryDigit(t *testing.T) {
	wide := baseOf(&protocol.Column{Base: "166666616666670000000"})
	for want, got := range map[string][]byte{
		"166666616666669999997": appendDraw(nil, wide, -3),
		"59302612345":           appendDraw(nil, nil, 59302612345),
		"0.30000000000000004":   appendDraw(nil, nil, math.Nextafter(0.3, 1)),
		"NA":                    appendDraw(nil, wide, math.NaN()),
	} {
		if string(got) != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestQValuesByFamily(t *testing.T) {
	study := func(family string) *Study {
		job := func(p Number) Job {
			return Job{
				Samples: 100,
				Input:   &results.Dataset{Request: config.Request{Family: family}},
				Statistics: []Statistic{
					{Role: Hypothesis, P: p},
					{Role: Hypothesis, P: 0.9},
					{Role: Diagnostic, P: 0.001, Q: undefined},
					{Role: Constant, P: 1, Q: undefined},
					{Role: Biased, P: 0.001, Q: undefined},
				},
			}
		}
		s := &Study{Jobs: []Job{job(0.02), job(0.5)}}
		s.setQValues()
		return s
	}
	// The smallest p of m is multiplied by m: 2 hypotheses in a job, 4 in the study.
	apart, together := study("job"), study("study")
	a, b := apart.Jobs[0].Statistics[0].Q, together.Jobs[0].Statistics[0].Q
	if a != 0.04 || b != 0.08 {
		t.Errorf("q is %v within the job and %v across the study", a, b)
	}
	for _, s := range together.Jobs[0].Statistics[2:] {
		if s.Q.Defined() {
			t.Errorf("a %s statistic has q = %v", s.Role, s.Q)
		}
	}
	// 2/(n+1) ≤ 0.05/m needs 79 samples for m = 2, and 159 for m = 4.
	warned := len(together.Notices) == 1 &&
		strings.Contains(together.Notices[0].String(), "--samples 159")
	if len(apart.Jobs[0].Notices) > 0 || !warned {
		t.Errorf("notices %q and %q", apart.Jobs[0].Notices, together.Notices)
	}
}

func TestJobsShareTheirNetwork(t *testing.T) {
	arcs := []chain.Arc{{Source: 0, Target: 1}, {Source: 0, Target: 2}, {Source: 1, Target: 2}}
	g, err := chain.NewGraph(3, arcs)
	if err != nil {
		t.Fatal(err)
	}
	data := (&protocol.Network{Names: []string{"a", "b", "c"}, Graph: g, Directed: true}).Encode()
	job := results.Job{Identity: results.Identity{Network: results.BlobOf(data)}}
	manifest := &results.Manifest{Jobs: []results.Job{job, job}}
	folder := &results.Folder{Dir: t.TempDir(), Manifest: manifest}
	if err := folder.SaveInput(data); err != nil {
		t.Fatal(err)
	}
	cache := newInputCache(folder)
	for i := range folder.Manifest.Jobs {
		in, err := cache.get(&job)
		if err != nil || len(in.byIn) != 2 || in.byIn[1].Mean != 1.5 {
			t.Fatalf("job %d has the input %v: %v", i, in, err)
		}
		folder.Dir = t.TempDir() // a second read of the network would now fail
	}
	if len(cache.cached) > 0 {
		t.Error("the input outlives its last job")
	}
}

func TestProgramColumnIsNotATriad(t *testing.T) {
	j := Job{Samples: 1}
	const codes = "003 012 102 021D 021U 021C 111D 111U 030T 030C 201 120D 120U 120C 210 300 " +
		"roles.count"
	for code := range strings.FieldsSeq(codes) {
		s := Statistic{Name: "triad_" + code, Z: 1, Profile: undefined}
		j.Statistics = append(j.Statistics, s)
	}
	j.setTriadProfile()
	triad, own := j.Statistic("triad_300").Profile, j.Statistic("triad_roles.count").Profile
	if !triad.Defined() || own.Defined() {
		t.Errorf("the profile is %v for a triad and %v for a program's column", triad, own)
	}
}
