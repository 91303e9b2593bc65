package nullswarm_test

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/nullswarm/nullswarm"
	"github.com/nullswarm/nullswarm/network"
)

const arcs = "a a\na b\na c\nb c\nb d\nc d\nc e\nd e\nd f\ne f\nf a\nf b\n"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// newStudy returns a short study of the network in arcs, and the network's file.
func newStudy(t *testing.T) (s nullswarm.Study, file string) {
	t.Helper()
	file = filepath.Join(t.TempDir(), "network.tsv")
	if err := os.WriteFile(file, []byte(arcs), 0o600); err != nil {
		t.Fatal(err)
	}
	return nullswarm.Study{
		Dir:      filepath.Join(t.TempDir(), "results"),
		Files:    []string{file},
		Settings: nullswarm.Settings{"samples": 20, "seed": 1, "burn-in": 50, "thin": 50},
	}, file
}

// inMemory moves the study's network from its file into memory.
func inMemory(s nullswarm.Study, n *network.Network) nullswarm.Study {
	s.Files = nil
	s.Networks = map[string]*network.Network{"mine": n}
	return s
}

func TestANetworkInMemoryGivesTheSamplesOfItsFile(t *testing.T) {
	fromFile, _ := newStudy(t)
	var links []network.Link
	for line := range strings.Lines(arcs) {
		names := strings.Fields(line)
		links = append(links, network.Link{Source: names[0], Target: names[1]})
	}
	slices.Reverse(links)
	other, _ := newStudy(t)
	built := must(network.New(links, network.ReadOptions{}))
	want := must(nullswarm.Run(t.Context(), fromFile)).Jobs[0]
	got := must(nullswarm.Run(t.Context(), inMemory(other, &built.Network))).Jobs[0]
	if got.Digest != want.Digest || got.Samples != 20 || got.Dataset != "mine" {
		t.Errorf("got %d samples of %s with the digest %s, want %s",
			got.Samples, got.Dataset, got.Digest, want.Digest)
	}
}

// fingerprint depends on every arc and self-loop of a network, and on its names.
func fingerprint(n *network.Network) (sum float64) {
	letter := func(u uint32) float64 { return float64(n.Names[u][0]) }
	for a := range n.Graph.All() {
		sum += letter(a.Source) * letter(a.Source) * letter(a.Target)
	}
	for _, u := range n.Loops {
		sum += 1 / letter(u)
	}
	return sum
}

func TestAStatisticSeesTheInputAndEverySample(t *testing.T) {
	for _, loops := range []string{"fixed", "free"} {
		study, file := newStudy(t)
		study.Settings["loops"] = loops
		study.Statistics = map[string]nullswarm.Statistic{
			"mine":  fingerprint,
			"never": func(*network.Network) float64 { return math.Inf(1) },
		}
		must(nullswarm.Run(t.Context(), study))
		study.Files = nil
		study.Settings = nullswarm.Settings{"samples": 30}
		must(nullswarm.Run(t.Context(), study))

		job := must(nullswarm.Open(study.Dir)).Jobs[0]
		input := must(network.Read(file, network.ReadOptions{}))
		if got := job.Test("mine").Observed; got != fingerprint(&input.Network) {
			t.Errorf("loops %s: the input has the value %v", loops, got)
		}
		if never := job.Test("never.value"); !math.IsNaN(never.P) || never.Undefined == "" {
			t.Errorf("loops %s: an infinite statistic gives %+v", loops, never)
		}
		isMine := func(test nullswarm.Test) bool { return test.Name == "mine.value" }
		column := slices.IndexFunc(job.Tests, isMine)
		var stored, recomputed []float64
		for draw, err := range job.Draws() {
			stored = append(stored, must(draw, err).Values[column])
		}
		for sample, err := range job.Graphs() {
			recomputed = append(recomputed, fingerprint(must(sample, err).Network))
		}
		if len(stored) != 30 || !slices.Equal(stored, recomputed) {
			t.Errorf("loops %s: the draws are %v, and the graphs give %v",
				loops, stored, recomputed)
		}
	}
}

func TestAChangedStatisticIsRefusedOnACompleteFolder(t *testing.T) {
	study, _ := newStudy(t)
	study.Statistics = map[string]nullswarm.Statistic{
		"mine":  fingerprint,
		"never": func(*network.Network) float64 { return math.Inf(1) },
	}
	must(nullswarm.Run(t.Context(), study))
	must(nullswarm.Run(t.Context(), study))
	study.Statistics["mine"] = func(n *network.Network) float64 { return fingerprint(n) + 1 }
	_, err := nullswarm.Run(t.Context(), study)
	if !errors.Is(err, nullswarm.ErrUsage) || !strings.Contains(err.Error(), "mine now gives") {
		t.Errorf("got %v", err)
	}
}

func TestAPanicInAStatisticFailsItsJob(t *testing.T) {
	study, _ := newStudy(t)
	study.Statistics = map[string]nullswarm.Statistic{
		"mine": func(*network.Network) float64 { panic("out of cheese") },
	}
	results, err := nullswarm.Run(t.Context(), study)
	if err == nil || results == nil || !strings.Contains(results.Jobs[0].Failure, "out of cheese") {
		t.Errorf("got %+v, %v", results, err)
	}
}

func TestACancelledRunReportsItsProgressAndResumes(t *testing.T) {
	study, _ := newStudy(t)
	want := must(nullswarm.Run(t.Context(), study)).Jobs[0].Digest

	study, _ = newStudy(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var mu sync.Mutex
	var codes []string
	study.Observer = nullswarm.Observer{
		OnProgress: func(p nullswarm.Progress) {
			if p.TotalSamples == 20 {
				cancel()
			}
		},
		OnNotice: func(n nullswarm.Notice) {
			mu.Lock()
			defer mu.Unlock()
			codes = append(codes, n.Code)
		},
	}
	_, err := nullswarm.Run(ctx, study)
	if !errors.Is(err, nullswarm.ErrInterrupted) || !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	if got := must(nullswarm.Run(t.Context(), study)).Jobs[0].Digest; got != want {
		t.Errorf("the resumed run has the digest %s, want %s", got, want)
	}
	if !slices.Contains(codes, "self-loops-fixed") {
		t.Errorf("the notices were %q", codes)
	}
}

func TestResultsComeWithTheErrorOfAJobThatDidNotConverge(t *testing.T) {
	results, err := nullswarm.Run(t.Context(), nullswarm.Study{
		Dir:   t.TempDir(),
		Files: []string{"examples/go-imports.tsv"},
		Settings: nullswarm.Settings{
			"samples": 400, "chains": 4, "seed": 1, "burn-in": 0, "thin": "4steps",
			"stats": []string{"hamming"}, "no-graphs": true,
		},
	})
	if !errors.Is(err, nullswarm.ErrNotConverged) {
		t.Fatalf("got %v", err)
	}
	job := results.Jobs[0]
	if job.Verdict != nullswarm.NotConverged {
		t.Errorf("the verdict is %s", job.Verdict)
	}
	var errs []error
	for _, err := range job.Graphs() {
		errs = append(errs, err)
	}
	if len(errs) != 1 || !errors.Is(errs[0], nullswarm.ErrUsage) {
		t.Errorf("without graphs, Graphs yields %v", errs)
	}
}

func TestABadStudyIsRefusedBeforeAnythingIsWritten(t *testing.T) {
	unsorted := func(s *nullswarm.Study) {
		n := &must(network.Read(s.Files[0], network.ReadOptions{})).Network
		slices.Reverse(n.Names)
		*s = inMemory(*s, n)
	}
	statistic := func(name string, f nullswarm.Statistic) func(*nullswarm.Study) {
		return func(s *nullswarm.Study) { s.Statistics = map[string]nullswarm.Statistic{name: f} }
	}
	for want, spoil := range map[string]func(*nullswarm.Study){
		`did you mean "samples"`:  func(s *nullswarm.Study) { s.Settings["sample"] = 1 },
		"sampler-version is 99":   func(s *nullswarm.Study) { s.Settings["sampler-version"] = 99 },
		`cannot keep "secrets"`:   func(s *nullswarm.Study) { s.Settings["keep"] = "secrets" },
		"no network to randomise": func(s *nullswarm.Study) { s.Files = nil },
		"has no graph":            func(s *nullswarm.Study) { *s = inMemory(*s, nil) },
		"distinct and sorted":     unsorted,
		"cannot name a statistic": statistic("a=b", fingerprint),
		"is nil":                  statistic("mine", nil),
		"apply only to files": func(s *nullswarm.Study) {
			unsorted(s)
			s.Settings["undirected"] = true
		},
	} {
		study, _ := newStudy(t)
		spoil(&study)
		_, err := nullswarm.Run(t.Context(), study)
		if !errors.Is(err, nullswarm.ErrUsage) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		if _, err := os.Stat(study.Dir); err == nil {
			t.Errorf("%s: the folder was made", want)
		}
	}
}
