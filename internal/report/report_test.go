package report_test

import (
	"encoding/xml"
	"fmt"
	"html"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/infer"
	"github.com/nullswarm/nullswarm/internal/report"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/internal/runner"
	"github.com/nullswarm/nullswarm/protocol"
)

// check also refuses the marks of a number or a format gone wrong.
func check(t *testing.T, page string, present, absent []string) {
	t.Helper()
	page, _, _ = strings.Cut(html.UnescapeString(page), "<script>")
	for _, text := range present {
		if !strings.Contains(page, text) {
			t.Errorf("the page lacks %q", text)
		}
	}
	for _, text := range append(absent, "NaN", "+Inf", "-Inf", "%!", "ZgotmplZ") {
		if strings.Contains(page, text) {
			t.Errorf("the page has %q", text)
		}
	}
}

func saved(t *testing.T, folder *results.Folder, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(folder.Dir, name))
	must(t, err)
	return string(data)
}

func TestEveryKindOfRun(t *testing.T) {
	for _, c := range []struct {
		name, arcs      string
		values          config.Values
		present, absent []string
	}{
		{
			"default", feedForward(), nil,
			[]string{"<strong>Converged<", `"what">feed-forward loop`, "Triad significance profile.", "Null distributions.", "Traces.", "burn-in</text>",
				"with another chain", "Mean neighbour degrees.", "Phys. Rev. E 85, 046103 (2012)", "Vehtari", "Hochberg", "--seed 1 --chains 4", "nullswarm 1.2.3"},
			[]string{"Besag", "(biased)", "conservative", "Mobility under each process."},
		},
		{
			"three processes", feedForward(), threeProcesses(),
			[]string{"Mobility under each process.", "Converged, but biased", "The p-values are conservative.", `"note">conservative`, `"note">biased`, "Mean of the samples"}, nil,
		},
		{"accept-all", feedForward(), config.Values{"kernel": {"accept-all"}}, []string{"(biased)"}, []string{`class="card"`, "Hochberg"}},
		{"exact", feedForward(), config.Values{"exact": {"true"}}, []string{"Exact test", "Besag"}, []string{"Traces.", "Vehtari"}},
		{"not converged", feedForward(), config.Values{"burn-in": {"0"}, "thin": {"1steps"}}, []string{"do not rely on", "The run did not converge.", "with the input"}, nil},
		{"one sample", feedForward(), config.Values{"samples": {"1"}}, []string{"Too short to tell", "<i>undefined</i>", "one draw has no spread"}, []string{"Vehtari"}},
		{
			"one of everything", feedForward(), config.Values{"samples": {"1"}, "burn-in": {"1steps"}, "thin": {"1steps"}},
			[]string{"with 1 random graph,", "1 chain discarded 1 step and then gave a sample every step."}, []string{" 1 samples", " 1 tests", "each of"},
		},
		{"exact in one step", feedForward(), config.Values{"exact": {"true"}, "thin": {"1steps"}}, []string{"ran 1 step from"}, nil},
		{"no statistics", feedForward(), config.Values{"stats": {"none"}}, []string{"no statistics were asked for", "arc overlap"}, []string{"Hochberg", "All tests"}},
		{"undirected", feedForward(), config.Values{"undirected": {"true"}}, []string{"undirected edges", "triangles", "the neighbours of a node"}, []string{"Triad sig", "in-degree"}},
		{"two-mode", strings.ReplaceAll(feedForward(), "\tn", "\tm"), config.Values{"bipartite": {"true"}}, []string{"two-mode network", "C-score", "row and column sums"}, []string{"in-degree"}},
		{"single graph", "a\tb\na\tc\n", nil, []string{"Only one graph", "no statistic can be tested", "does not vary"}, []string{"Traces.", "Hochberg"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			page := saved(t, run(t, c.arcs, c.values), report.File)
			check(t, page, c.present, c.absent)
			if strings.Count(page, "/ accept-all") != strings.Count(page, "/ accept-all (biased)") {
				t.Error("accept-all appears without its mark")
			}
		})
	}
}

func TestFailedAndUnstartedJobs(t *testing.T) {
	folder := run(t, feedForward(), threeProcesses())
	for _, job := range folder.Manifest.Jobs[:2] {
		must(t, os.RemoveAll(filepath.Join(folder.Dir, "jobs", job.ID)))
	}
	s := read(t, folder)
	s.Jobs[0].Failure = "the program crashed"
	check(t, pageOf(t, s), []string{"<strong>Failed<", "the program crashed", "<strong>Unfinished<", "2 did not finish", "Null distributions."}, nil)
}

func TestOnlyALateChainHasDelivered(t *testing.T) {
	folder := run(t, feedForward(), config.Values{"chains": {"8"}, "samples": {"16"}})
	done, err := folder.Ensemble(&folder.Manifest.Jobs[0])
	must(t, err)
	must(t, os.RemoveAll(done.Dir()))
	e, err := folder.Ensemble(done.Job)
	must(t, err)
	e.Survey = done.Survey
	one := []int64{1}
	must(t, e.Append(6, &protocol.Segment{Hashes: []uint64{1}, Accepted: one, Moved: one, Sizes: one, Graphs: []byte{0}, Draws: make([]float64, e.Width())}))
	must(t, e.Commit())
	check(t, pageOf(t, read(t, folder)), []string{"Unfinished", "chain 6</text>"}, []string{"chain 0</text>"})
}

func TestHugeCountKeepsItsDigits(t *testing.T) {
	s := read(t, run(t, feedForward(), nil))
	count := s.Jobs[0].Statistic("triad_030T")
	count.Plot.Column.Base, count.Plot.Column.Observed, count.Plot.Mean, count.Observed = "100000000000000000001", 0, -25.2, 1e20
	check(t, pageOf(t, s), []string{"100,000,000,000,000,000,001", "99,999,999,999,999,999,976", "obs. − 25.2", "count − observed"}, nil)
}

func TestLargeStudyStaysSmall(t *testing.T) {
	s := read(t, run(t, feedForward(), threeProcesses()))
	for i := range s.Jobs {
		for k := range 1000 { // as a program may add
			extra := *s.Jobs[i].Statistic("bifans")
			extra.Name, extra.Title = fmt.Sprint("mine.column", k), ""
			s.Jobs[i].Statistics = append(s.Jobs[i].Statistics, extra)
		}
	}
	var names []string
	for i := range 500 {
		names = append(names, fmt.Sprintf("a-network-with-a-long-name-%d.tsv", i))
	}
	multiply(s, names...)
	for i := 900; i < len(s.Jobs); i += 3 {
		s.Jobs[i].Verdict = infer.NotConverged
	}
	page := pageOf(t, s)
	check(t, page, []string{`id="job-0"`, `id="job-900"`, "leaves out 1479 of 1,500 jobs", "200 of 1,500 jobs", names[499], "mine.column0"}, []string{`id="job-300"`})
	if t.Log(len(page), "bytes"); len(page) > 10e6 {
		t.Error("the page is over 10 MB")
	}
}

func TestFiguresAreFilesOfOurNaming(t *testing.T) {
	s := read(t, run(t, feedForward(), threeProcesses()))
	multiply(s, "../<b>&\x01", "]]>\"")
	dir := filepath.Join(t.TempDir(), "figures")
	count, err := report.New(s).WriteFigures(dir)
	must(t, err)
	files, err := os.ReadDir(dir)
	must(t, err)
	if shown := strings.Count(pageOf(t, s), "<figure>"); len(files) != count || count != shown || count == 0 {
		t.Fatalf("%d files, of %d written and %d in the page", len(files), count, shown)
	}
	for _, file := range files {
		data, err := os.ReadFile(filepath.Join(dir, file.Name()))
		must(t, err)
		var root struct{ XMLName xml.Name }
		if err := xml.Unmarshal(data, &root); err != nil || root.XMLName.Space != "http://www.w3.org/2000/svg" {
			t.Errorf("%s is no SVG: %v", file.Name(), err)
		}
		if !regexp.MustCompile(`^(job-\d+-)?[a-z]+\.svg$`).MatchString(file.Name()) {
			t.Errorf("a figure is named %q", file.Name())
		}
	}
}

func TestReportBesideARun(t *testing.T) {
	folder := run(t, feedForward(), nil)
	must(t, folder.Lock())
	defer folder.Unlock()
	folder.Manifest.Jobs[0].Samples = 2000
	must(t, folder.Save(folder.Manifest))
	theirs := []string{"summary.json", "summary.tsv", "draws.tsv", "summary.json.draft", report.File + ".draft"}
	for _, name := range theirs {
		must(t, os.WriteFile(filepath.Join(folder.Dir, name), []byte("the run's"), 0o666))
	}
	before, _ := filepath.Glob(filepath.Join(folder.Dir, "*"))

	must(t, runner.Report(folder.Dir, "", silent()))
	check(t, saved(t, folder, report.File), []string{"Unfinished", "Only 1000 of 2000 samples"}, nil)
	for _, name := range theirs {
		if saved(t, folder, name) != "the run's" {
			t.Errorf("%s has changed", name)
		}
	}
	if after, _ := filepath.Glob(filepath.Join(folder.Dir, "*")); !slices.Equal(before, after) {
		t.Errorf("the folder held %q, and now %q", before, after)
	}
}

func TestReportAgainIsTheSame(t *testing.T) {
	folder := run(t, feedForward(), threeProcesses())
	if pageOf(t, read(t, folder)) != saved(t, folder, report.File) {
		t.Error("the page differs from the run's")
	}
}

func BenchmarkOneJob(b *testing.B) {
	s := read(b, run(b, feedForward(), nil))
	for b.Loop() {
		must(b, report.New(s).WriteHTML(io.Discard))
	}
}
