package report_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nullswarm/nullswarm"
	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/report"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/internal/summary"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func writeFile(t testing.TB, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "network.tsv")
	must(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

// feedForward returns the arcs of a network that is made of feed-forward loops.
func feedForward() string {
	var text strings.Builder
	random := rand.New(rand.NewPCG(1, 2))
	for range 30 {
		nodes := random.Perm(40)
		fmt.Fprintf(&text, "n%d\tn%d\nn%[2]d\tn%d\nn%[1]d\tn%[3]d\n", nodes[0], nodes[1], nodes[2])
	}
	return text.String()
}

// runStudy draws ensembles for a network, and returns the results folder.
func runStudy(t testing.TB, arcs string, values config.Values) *results.Folder {
	t.Helper()
	study := nullswarm.Study{
		Dir:      filepath.Join(t.TempDir(), "results"),
		Files:    []string{writeFile(t, arcs)},
		Settings: nullswarm.Settings{"seed": 1, "chains": 4},
	}
	for key, texts := range values {
		study.Settings[key] = texts
	}
	if _, err := nullswarm.Run(t.Context(), study); !errors.Is(err, nullswarm.ErrNotConverged) {
		must(t, err)
	}
	folder, err := results.Open(study.Dir)
	must(t, err)
	return folder
}

func readSummary(t testing.TB, folder *results.Folder) *summary.Study {
	t.Helper()
	s, err := summary.Read(folder)
	must(t, err)
	return s
}

// copyDataset replaces a study's only dataset, and its jobs, with one copy for each name.
func copyDataset(s *summary.Study, names ...string) {
	dataset, jobs := s.Manifest.Datasets[0], s.Jobs
	s.Manifest.Datasets = make([]results.Dataset, len(names))
	s.Jobs = nil
	for i, name := range names {
		dataset.Name, dataset.File = name, name
		s.Manifest.Datasets[i] = dataset
		for _, j := range jobs {
			j.Number = len(s.Jobs)
			j.Dataset = name
			j.Input = &s.Manifest.Datasets[i]
			s.Jobs = append(s.Jobs, j)
		}
	}
}

func pageOf(t testing.TB, s *summary.Study) string {
	t.Helper()
	var page strings.Builder
	must(t, report.New(s).WriteHTML(&page))
	return page.String()
}

func threeProcesses() config.Values {
	return config.Values{"kernel": {"canonical", "accept-all"}, "target": {"uniform", "correlated"}}
}
