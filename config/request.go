package config

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nullswarm/nullswarm/protocol"
)

// A Request says which ensembles to draw from a dataset. Each field's JSON name
// is its flag and its key in files.
type Request struct {
	Samples    int64    `json:"samples" help:"draw ~N~ graphs; a larger number extends a finished run"`
	Seed       uint64   `json:"seed" help:"the generator's seed ~S~ (default random, and recorded)"`
	Chains     int      `json:"chains" help:"run ~C~ independent chains, which is the most cores that one job can use"`
	Kernel     []string `json:"kernel" help:"~KERNEL~: canonical (default), hold, or the biased accept-all; repeatable"`
	BurnIn     string   `json:"burn-in" help:"~LENGTH~ before the first sample: auto, 20 (sweeps) or 500steps"`
	Thin       string   `json:"thin" help:"~LENGTH~ between samples: auto, 20 (sweeps) or 500steps"`
	Target     []string `json:"target" help:"~TARGET~: uniform (default), correlated or assortative:J; repeatable"`
	Smoothing  float64  `json:"smoothing" help:"width ~SIGMA~ over which a correlated target is smoothed"`
	TargetFrom string   `json:"target-from" help:"take the correlations from another network, or from a table ~FILE~"`
	Stats      []string `json:"stats" help:"~LIST~ of statistics, or default, all or none"`
	Program    []string `json:"program" split:"no" help:"add your own statistic: ~NAME=COMMAND~, or NAME alone on a cluster; repeatable"`
	NoGraphs   bool     `json:"no-graphs" help:"keep the statistics of the samples, and not the graphs"`
	UntilESS   int64    `json:"until-ess" help:"add samples until every statistic has an effective sample size of ~N~"`
	MaxSamples int64    `json:"max-samples" help:"stop --until-ess at ~N~ samples (default 100 times the size asked for)"`
	Loops      string   `json:"loops" help:"~MODE~ for self-loops: fixed in place, free to move, or drop"`
	KeepMutual bool     `json:"keep-mutual" help:"also keep each node's number of mutual partners"`
	Exact      bool     `json:"exact" help:"p-values that hold however slowly the chain mixes (Besag and Clifford)"`
	Family     string   `json:"family" help:"correct q-values within each job, or across the study: ~SCOPE~ job or study"`
	Input
}

// Input says how to read a network file. Its zero value detects everything.
type Input struct {
	Format       string `json:"format,omitempty" help:"~FORMAT~: edges, adjacency, incidence, gml, graphml, gexf, pajek, mtx, sif, konect or dot"`
	Reverse      bool   `json:"reverse,omitempty" help:"the file lists target, then source"`
	Undirected   bool   `json:"undirected,omitempty" help:"take each arc as an undirected edge"`
	Directed     bool   `json:"directed,omitempty" help:"take each edge of an undirected file as two arcs"`
	Bipartite    bool   `json:"bipartite,omitempty" help:"sources and targets are two kinds of node"`
	IgnoreCase   bool   `json:"ignore-case,omitempty" help:"merge names that differ only in case"`
	Delimiter    string `json:"delimiter,omitempty" help:"~CHARACTER~ between columns, or tab, comma, semicolon, pipe or space"`
	Header       string `json:"header,omitempty" help:"whether the table has a header: ~yes|no~"`
	Encoding     string `json:"encoding,omitempty" help:"the file's ~ENCODING~, such as windows-1252"`
	Comment      string `json:"comment,omitempty" help:"~CHARACTERS~ that start a comment line, or none"`
	Sheet        string `json:"sheet,omitempty" help:"a workbook's ~SHEET~, by name or by number from 1"`
	SourceColumn string `json:"source-column,omitempty" help:"~COLUMN~ of sources, by name or by number from 1"`
	TargetColumn string `json:"target-column,omitempty" help:"~COLUMN~ of targets, by name or by number from 1"`
}

// DefaultRequest returns the default settings. Its seed is 0.
func DefaultRequest() Request {
	return Request{
		Samples:   1000,
		Chains:    16,
		BurnIn:    "auto",
		Thin:      "auto",
		Smoothing: 0.1,
		Loops:     "fixed",
		Family:    "job",
	}
}

func (r *Request) check() error {
	_, burnInErr := Steps(r.BurnIn, 1)
	thin, thinErr := Steps(r.Thin, 1)
	switch {
	case r.Samples < 1 || r.Samples > protocol.MaxSamples:
		return fmt.Errorf("samples is %d: give 1 to %d", r.Samples, int64(protocol.MaxSamples))
	case r.Chains < 1 || r.Chains > protocol.MaxChains:
		return fmt.Errorf("chains is %d: give 1 to %d", r.Chains, protocol.MaxChains)
	case burnInErr != nil:
		return fmt.Errorf("burn-in: %w", burnInErr)
	case thinErr != nil:
		return fmt.Errorf("thin: %w", thinErr)
	case thin == 0:
		return errors.New("thin is 0: samples must be at least 1step apart")
	case r.Smoothing < 0:
		return fmt.Errorf("smoothing is %v: σ cannot be negative; "+
			"give 0 for none, or a width such as 0.1", r.Smoothing)
	case min(r.UntilESS, r.MaxSamples) < 0 || max(r.UntilESS, r.MaxSamples) > protocol.MaxSamples:
		return fmt.Errorf("until-ess is %d and max-samples %d: give positive numbers",
			r.UntilESS, r.MaxSamples)
	case !slices.Contains([]string{"fixed", "free", "drop"}, r.Loops):
		return fmt.Errorf("loops is %q: choose fixed, free or drop", r.Loops)
	case r.Family != "job" && r.Family != "study":
		return fmt.Errorf("family is %q: choose job or study", r.Family)
	}
	return nil
}

// Steps turns a length into steps, or protocol.Auto. A bare number counts
// sweeps, and a sweep is as many steps as the graph has arcs or edges.
func Steps(length string, sweep int64) (int64, error) {
	if length == "auto" {
		return protocol.Auto, nil
	}
	number, inSteps := strings.CutSuffix(strings.TrimSuffix(length, "s"), "step")
	if !inSteps {
		number = strings.TrimSuffix(number, "sweep")
	}
	count, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	badCount := !(count >= 0) || inSteps && count != math.Floor(count)
	inSeconds := number+"s" == length
	if err != nil || badCount || inSeconds {
		return 0, fmt.Errorf("%q is not a length: "+
			"give auto, sweeps as in 20, or steps as in 500steps", length)
	}
	if !inSteps {
		count = math.Ceil(count * float64(max(sweep, 1)))
	}
	if count > 1<<53 {
		return 0, fmt.Errorf("%q is more than 2^53 steps: give a shorter length", length)
	}
	return int64(count), nil
}
