package clustertest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// wideProgram returns the flag for a program that gives the most statistics that one may.
func wideProgram(t *testing.T, name string) string {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the program is a shell script")
	}
	var values strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&values, " betweenness_of_gene_%04d=1", i)
	}
	path := filepath.Join(t.TempDir(), "wide.sh")
	script := fmt.Sprintf(`read kind; read names; while read serial arcs; do echo "$serial%s"; done`, &values)
	must(t, os.WriteFile(path, []byte(script), 0o600))
	return "--program=" + name + "=sh " + path
}

func TestManyWideLeasesArrive(t *testing.T) {
	t.Parallel()
	r, dir := samples(32, "--chains", "32", wideProgram(t, "centrality")), t.TempDir()
	start(t, r.args(dir, "--workers", "32")...).finishes()
	if got := summaryOf(t, dir).Samples; got != 32 {
		t.Errorf("the run gave %d samples", got)
	}
}

func TestTooManyStatisticsAreRefusedWithTheRemedy(t *testing.T) {
	t.Parallel()
	r := samples(4)
	for i := range 12 {
		r = append(r, wideProgram(t, fmt.Sprint("centrality", i)))
	}
	output := start(t, r.args(t.TempDir())...).exits(1)
	contains(t, output, "have the programs return fewer")
}

func TestAStoreTooSmallForTheStudyEndsTheRun(t *testing.T) {
	t.Parallel()
	// The store has room for this graph, and not for a sample beside it.
	large, dir := filepath.Join(t.TempDir(), "large.tsv"), t.TempDir()
	start(t, "generate", "power-law", "--nodes", "20000", "--arcs", "400000", "-o", large).exits(0)
	args := []string{"run", large, "-o", dir, "--samples", "2", "--chains", "1",
		"--burn-in", "2", "--thin", "1", "--stats", "hamming"}
	contains(t, start(t, append(args, "--store-limit", "1MiB")...).exits(1), "too small for this study")
	start(t, args...).finishes()
}
