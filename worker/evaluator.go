package worker

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/internal/program"
	"github.com/nullswarm/nullswarm/internal/stats"
	"github.com/nullswarm/nullswarm/protocol"
)

// A userStatistic is a program or a function.
type userStatistic interface {
	Measure(*chain.Graph) (names []string, values []float64, err error)
	Close()
}

// An evaluator computes a job's draws: first the built-in statistics, then each program's.
type evaluator struct {
	builtin  *stats.Calculator
	names    []string // of the programs
	programs []userStatistic
}

func newEvaluator(
	ctx context.Context, in *input, job *protocol.Job, o *Options,
) (*evaluator, error) {
	builtin, err := stats.NewCalculator(in.network.Graph, in.model.Statistics(), job.Stats)
	if err != nil {
		return nil, err
	}
	e := &evaluator{builtin: builtin, names: job.ProgramNames()}
	for _, name := range e.names {
		if compute := o.Functions[name]; compute != nil {
			e.programs = append(e.programs, function{compute, in})
			continue
		}
		p, err := program.Start(ctx, o.Programs[name], o.ProgramTimeout,
			in.network.Names, in.network.Directed)
		if err != nil {
			e.close()
			return nil, fmt.Errorf("program %s: %w", name, err)
		}
		e.programs = append(e.programs, p)
	}
	return e, nil
}

func (e *evaluator) close() {
	for _, p := range e.programs {
		p.Close()
	}
}

// measurePrograms runs the programs on g, and returns their columns with the values in Observed.
func (e *evaluator) measurePrograms(g *chain.Graph) (columns []protocol.Column, err error) {
	for i, p := range e.programs {
		names, values, err := p.Measure(g)
		if err != nil {
			return nil, fmt.Errorf("program %s: %w", e.names[i], err)
		}
		for k, name := range names {
			column := protocol.Column{Name: e.names[i] + "." + name, Observed: values[k]}
			if math.IsNaN(column.Observed) {
				column.Undefined = "the program gave no value for the input"
			}
			columns = append(columns, column)
		}
	}
	return columns, nil
}

// columns returns every column of a draw, with the input's values in Observed.
func (e *evaluator) columns(input *chain.Graph) ([]protocol.Column, error) {
	var columns []protocol.Column
	for _, column := range e.builtin.Columns() {
		columns = append(columns, protocol.Column(column))
	}
	own, err := e.measurePrograms(input)
	return append(columns, own...), err
}

// checkPrograms returns an error if a program's value for the input has changed since
// the job began. Otherwise the draws of two different programs would be mixed.
func (e *evaluator) checkPrograms(input *chain.Graph, lease *protocol.Lease) error {
	own, err := e.measurePrograms(input)
	for _, column := range own {
		k := slices.Index(lease.Columns, column.Name)
		if k >= 0 && cmp.Compare(column.Observed, lease.Observed[k]) != 0 {
			return fmt.Errorf("%s of the input is now %v, and was %v when the job began: "+
				"put the first program back, or choose another folder",
				column.Name, column.Observed, lease.Observed[k])
		}
	}
	return err
}

// appendDraw appends the draw of g, which must have the named columns.
func (e *evaluator) appendDraw(
	draws []float64, g *chain.Graph, columns []string,
) ([]float64, error) {
	start := len(draws)
	width := e.builtin.NumColumns()
	draws = slices.Grow(draws, len(columns))[:start+width]
	e.builtin.Measure(g, draws[start:])
	own, err := e.measurePrograms(g)
	if err != nil {
		return nil, err
	}
	hasName := func(c protocol.Column, name string) bool { return c.Name == name }
	if !slices.EqualFunc(own, columns[width:], hasName) {
		return nil, fmt.Errorf("the programs no longer give the statistics %v: "+
			"they must give the same for every graph", columns[width:])
	}
	for _, column := range own {
		draws = append(draws, column.Observed)
	}
	return draws, nil
}
