package nullswarm

import (
	"math"
	"strings"

	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/internal/usage"
	"github.com/nullswarm/nullswarm/network"
)

// A Statistic measures the input or a sample. NaN or an infinity means that it is undefined.
// The result must depend only on the network. It is called from several goroutines at once,
// and must neither change nor keep its argument. It has no time limit, and a call may still
// be running when a cancelled Run or Work returns.
//
// In the results, a statistic with the name mine is called mine.value. Messages refer to it
// as the program mine.
type Statistic func(*network.Network) float64

const valueSuffix = ".value"

// checkStatistics returns an error if a statistic now gives another value for a job's input
// than the folder has recorded. A worker checks that too, but a complete job needs no worker.
func checkStatistics(
	statistics map[string]Statistic, folder *results.Folder, e *results.Ensemble,
) error {
	if len(statistics) == 0 || e.Survey == nil || !e.Complete() {
		return nil
	}
	input, err := folder.Network(e.Job)
	if err != nil {
		return err
	}
	m, err := e.Job.NullModel(folder.Manifest.Dataset(e.Job.Dataset))
	if err != nil {
		return err
	}
	n, err := m.Sample(input, input.Graph)
	if err != nil {
		return err
	}
	for _, column := range e.Survey.Columns {
		name, isOwn := strings.CutSuffix(column.Name, valueSuffix)
		if !isOwn || statistics[name] == nil {
			continue
		}
		value := statistics[name](n)
		stillUndefined := math.IsNaN(column.Observed) && (math.IsNaN(value) || math.IsInf(value, 0))
		if value != column.Observed && !stillUndefined {
			return usage.Errorf("the statistic %s now gives %v for %s, and gave %v when the "+
				"study began: put the first function back, or choose another folder",
				name, value, e.Job.Dataset, column.Observed)
		}
	}
	return nil
}
