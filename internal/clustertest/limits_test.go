package clustertest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// wideProgram returns the flag for a program that returns as many statistics as are allowed.
func wideProgram(t *testing.T, name string) string {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the program is a shell script")
	}
	var values strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&values, " betweenness_of_gene_%04d=1", i)
	}
	path := filepath.Join(t.TempDir(), "wide.sh")
	script := fmt.Sprintf(
		`read kind; read names; while read serial arcs; do echo "$serial%s"; done`, &values)
	must(t, os.WriteFile(path, []byte(script), 0o600))
	return "--program=" + name + "=sh " + path
}

func TestManyLeasesWithManyStatisticsAreDelivered(t *testing.T) {
	t.Parallel()
	r := newRequest(32, "--chains", "32", wideProgram(t, "centrality"))
	dir := t.TempDir()
	start(t, r.args(dir, "--workers", "32")...).awaitResult()
	if got := summaryOf(t, dir).Samples; got != 32 {
		t.Errorf("the run gave %d samples", got)
	}
}

func TestTooManyStatisticsAreRefusedWithTheRemedy(t *testing.T) {
	t.Parallel()
	r := newRequest(4)
	for i := range 12 {
		r = append(r, wideProgram(t, fmt.Sprint("centrality", i)))
	}
	output := start(t, r.args(t.TempDir())...).awaitExit(1)
	mustContain(t, output, "have the programs return fewer")
}

func TestAStoreTooSmallForTheStudyEndsTheRun(t *testing.T) {
	t.Parallel()
	// The store has room for this graph, but not for a sample as well.
	large := filepath.Join(t.TempDir(), "large.tsv")
	dir := t.TempDir()
	generate := []string{"generate", "power-law", "--nodes", "20000", "--arcs", "400000"}
	start(t, append(generate, "-o", large)...).awaitExit(0)
	args := []string{"run", large, "-o", dir, "--samples", "2", "--chains", "1",
		"--burn-in", "2", "--thin", "1", "--stats", "hamming"}
	output := start(t, append(args, "--store-limit", "1MiB")...).awaitExit(1)
	mustContain(t, output, "too small for this study")
	start(t, args...).awaitResult()
}
