package terminal

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/nullswarm/nullswarm/internal/infer"
	"github.com/nullswarm/nullswarm/internal/model"
	"github.com/nullswarm/nullswarm/internal/notice"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/internal/summary"
	"github.com/nullswarm/nullswarm/internal/target"
	"github.com/nullswarm/nullswarm/protocol"
)

// newTestStudy returns a study of converged jobs. Each has thirty findings, of which "motif 29" is
// the strongest.
func newTestStudy(jobs int, name string) *summary.Study {
	s := &summary.Study{Manifest: &results.Manifest{Datasets: make([]results.Dataset, jobs)}}
	for i := range jobs {
		j := summary.Job{
			Dataset:   fmt.Sprint(name, i),
			Target:    "uniform",
			Kernel:    "canonical",
			Samples:   1000,
			Requested: 1000,
			Verdict:   infer.Converged,
			Reason:    "All is well.",
			Spec:      &results.Job{},
		}
		for k := range 30 {
			f := summary.Statistic{
				Name:     fmt.Sprint("m", k),
				Title:    fmt.Sprint("motif ", k),
				Role:     summary.Hypothesis,
				PGreater: 0.001,
				PLess:    1,
				Q:        0.002,
			}
			f.Plot.Column.Observed = math.Pow(4, float64(k))
			f.Plot.Mean = math.Pow(4, float64(k)) / 2
			f.Observed = summary.Number(f.Plot.Column.Observed)
			f.Mean = summary.Number(f.Plot.Mean)
			f.Z = summary.Number(k + 1)
			f.SD = f.Mean / f.Z
			j.Statistics = append(j.Statistics, f)
		}
		s.Jobs = append(s.Jobs, j)
	}
	return s
}

// checkSummary checks that the summary fits the screen and contains every wanted text. It returns
// the summary with its lines joined.
func checkSummary(t *testing.T, s *summary.Study, want ...string) string {
	t.Helper()
	var out strings.Builder
	if err := New(&out, &out, false).Summary(s, "results/report.html"); err != nil {
		t.Fatal(err)
	}
	lines := slices.Collect(strings.Lines(out.String()))
	tooWide := slices.ContainsFunc(lines, func(l string) bool { return displayWidth(l) > 80 })
	if len(lines) > 23 || tooWide || strings.ContainsAny(out.String(), "\x1b\r\t") {
		t.Errorf("%d lines do not fit a screen as plain text:\n%s", len(lines), &out)
	}
	text := strings.Join(strings.Fields(out.String()), " ")
	for _, part := range append(want, "Report: results/report.html") {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from\n%s", part, &out)
		}
	}
	return text
}

func TestFindingsComeFirstAndStrongestFirst(t *testing.T) {
	text := checkSummary(t, newTestStudy(1, "net"),
		"30 findings in 30 tests",
		"▲ motif 29 2.882e+17 1.441e+17 ± 4.8e+15 +30.0 0.002",
		"Converged. All is well.")
	first, second := strings.Index(text, "motif 29"), strings.Index(text, "motif 28")
	if first > second || second > strings.Index(text, "Converged") {
		t.Errorf("out of order: %s", text)
	}
	checkSummary(t, newTestStudy(3, "net"), "net0", "net1", "net2", "Converged: 3 of 3 jobs.")
	checkSummary(t, newTestStudy(500, "net"),
		"500 datasets", "motif 0 uniform / canonical 500 0 500")
}

func TestOneFactIsShownOnce(t *testing.T) {
	for _, jobs := range []int{1, 3, 500} {
		s := newTestStudy(jobs, "net")
		for _, j := range s.Jobs {
			for k := 3; k < 28; k++ {
				j.Statistics[k].SameAs = "m29"
			}
			j.Statistics[28].FollowsFrom = "m29"
			j.Statistics[2].Unlisted = true
		}
		text := checkSummary(t, s, "motif 29")
		if jobs <= maxListedJobs {
			checkSummary(t, s, "3 findings (and 1 related) in 4 tests",
				"same test: motif 3, motif 4, motif 5 and 22 more; related: motif 28")
		}
		for _, hidden := range []string{"▲ motif 28", "motif 28 uniform", "motif 27", "motif 2 "} {
			if strings.Contains(text, hidden) {
				t.Errorf("%q is in %s", hidden, text)
			}
		}
	}
}

func TestProblemsAreAlwaysShown(t *testing.T) {
	for _, jobs := range []int{1, 3, 500} {
		for _, name := range []string{"net", "\x1b[31m\r\n\t" + strings.Repeat("網", 200)} {
			s := newTestStudy(jobs, name)
			last := &s.Jobs[jobs-1]
			last.Verdict = infer.NotConverged
			last.Reason = strings.Repeat("The chains drift. ", 40) + "Raise --thin."
			last.Notices = notice.FromSentences([]string{"The chain barely moves."})
			checkSummary(t, s, "Not converged", "Raise --thin.", "The chain barely moves.")

			s.Jobs[0].Failure = strings.Repeat("Traceback\n", 200) + "No such module."
			for i := range 26 {
				long := strings.Repeat(string(rune('a'+i))+" ", 60)
				last.Notices = append(last.Notices, notice.FromSentences([]string{long})...)
			}
			checkSummary(t, s, "Failed", "No such module.", "More notices are in the report.")
		}
	}
}

func TestSkippedDatasetsAreOnlyCounted(t *testing.T) {
	s := newTestStudy(1, "net")
	s.Notices = append(notice.FromSentences([]string{"Something else."}),
		summary.DatasetSkipped.With("a.tsv is lost"), summary.DatasetSkipped.With("b.tsv is lost"))
	text := checkSummary(t, s, "Something else.", "Skipped 2 datasets; the report says why.")
	if strings.Contains(text, "is lost") {
		t.Errorf("a reason is repeated: %s", text)
	}
}

func TestEachRemedyIsShown(t *testing.T) {
	s := newTestStudy(3, "net")
	for i, remedy := range []string{"Raise --thin.", "Raise --smoothing."} {
		s.Jobs[i].Verdict, s.Jobs[i].Reason = infer.NotConverged, "The chains drift. "+remedy
	}
	s.Jobs[1].Target = "correlated"
	s.Jobs[1].NullModel = model.Model{}.WithTarget(target.Spec{Kind: target.KindCorrelated})
	s.Jobs[1].Spec.BurnIn, s.Jobs[1].Spec.Thin = protocol.Auto, protocol.Auto
	s.Jobs[2].Kernel = "accept-all"
	s.Jobs[2].Biased = true
	s.Jobs[2].Statistics = nil
	checkSummary(t, s, "Raise --thin.", "Raise --smoothing.", "(unreliable)", "accept-all (biased)")
}

func TestFailedJobsAreGroupedDespiteDifferentOutput(t *testing.T) {
	s := newTestStudy(2, "net")
	for i := range s.Jobs {
		s.Jobs[i].Failure = fmt.Sprintf("The program ended. Its process was %d.", i)
	}
	checkSummary(t, s, "Failed: 2 of 2 jobs.")
}

func TestTheSummaryFollowsTheTerminalsWidth(t *testing.T) {
	t.Setenv("NO_COLOR", "1")
	for _, jobs := range []int{1, 3, 500} {
		s := newTestStudy(jobs, "net")
		s.Jobs[0].Verdict = infer.NotConverged
		s.Jobs[0].Reason = strings.Repeat("The chains drift. ", 40) + "Raise --thin."
		for columns, want := range map[int]int{0: 79, 20: 39, 40: 39, 64: 63, 90: 89, 300: 99} {
			text := renderSummary(s, "report.html", columns)
			widest := 0
			lines := strings.Split(text, "\n")
			for _, l := range lines {
				widest = max(widest, displayWidth(l))
			}
			complete := strings.Contains(text, "--thin.") && strings.Contains(text, "motif")
			if widest != want || len(lines) > 24 || !complete {
				t.Errorf("on %d columns, %d lines take %d, want %d:\n%s",
					columns, len(lines), widest, want, text)
			}
		}
	}
}

func TestColourOnlyWhenSupported(t *testing.T) {
	for _, c := range []struct {
		columns        int
		noColour, kind string
		want           bool
	}{
		{80, "", "xterm", true},
		{0, "", "xterm", false},
		{80, "1", "xterm", false},
		{80, "", "dumb", false},
	} {
		t.Setenv("NO_COLOR", c.noColour)
		t.Setenv("TERM", c.kind)
		text := renderSummary(newTestStudy(1, "net"), "report.html", c.columns)
		if strings.Contains(text, "\x1b[") != c.want {
			t.Errorf("%+v gives %q", c, text)
		}
	}
}
