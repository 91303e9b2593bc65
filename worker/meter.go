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

// A meter yields a job's draws: the built-in statistics, then each program's.
type meter struct {
	builtin  *stats.Meter
	names    []string // of the programs
	programs []*program.Program
}

func newMeter(ctx context.Context, in *input, job *protocol.Job, o *Options) (*meter, error) {
	builtin, err := stats.NewMeter(in.network.Graph, in.kind(job), job.Stats)
	if err != nil {
		return nil, err
	}
	m := &meter{builtin: builtin, names: job.Programs}
	for _, name := range job.Programs {
		p, err := program.Start(ctx, o.Programs[name], o.ProgramTimeout, in.network.Names, in.network.Directed)
		if err != nil {
			m.close()
			return nil, fmt.Errorf("program %s: %w", name, err)
		}
		m.programs = append(m.programs, p)
	}
	return m, nil
}

func (m *meter) close() {
	for _, p := range m.programs {
		p.Close()
	}
}

// measurePrograms returns the programs' columns for g, with its draws as observed.
func (m *meter) measurePrograms(g *chain.Graph) (columns []protocol.Column, err error) {
	for i, p := range m.programs {
		names, values, err := p.Measure(g)
		if err != nil {
			return nil, fmt.Errorf("program %s: %w", m.names[i], err)
		}
		for k, name := range names {
			column := protocol.Column{Name: m.names[i] + "." + name, Observed: values[k]}
			if math.IsNaN(column.Observed) {
				column.Undefined = "the program gave no value for the input"
			}
			columns = append(columns, column)
		}
	}
	return columns, nil
}

// columns measures the input.
func (m *meter) columns(input *chain.Graph) ([]protocol.Column, error) {
	var columns []protocol.Column
	for _, column := range m.builtin.Columns() {
		columns = append(columns, protocol.Column(column))
	}
	own, err := m.measurePrograms(input)
	return append(columns, own...), err
}

// checkPrograms refuses programs that measure the input otherwise than they did
// when the job began, as their draws would be mixed with those of others.
func (m *meter) checkPrograms(input *chain.Graph, lease *protocol.Lease) error {
	own, err := m.measurePrograms(input)
	for _, column := range own {
		if k := slices.Index(lease.Columns, column.Name); k >= 0 && cmp.Compare(column.Observed, lease.Observed[k]) != 0 {
			return fmt.Errorf("%s of the input is now %v, and was %v when the job began: put the first program back, or choose another folder",
				column.Name, column.Observed, lease.Observed[k])
		}
	}
	return err
}

// appendDraw appends the draw of g, which must have the named columns.
func (m *meter) appendDraw(draws []float64, g *chain.Graph, columns []string) ([]float64, error) {
	start, width := len(draws), m.builtin.Width()
	draws = slices.Grow(draws, len(columns))[:start+width]
	m.builtin.Measure(g, draws[start:])
	own, err := m.measurePrograms(g)
	if err != nil {
		return nil, err
	}
	if !slices.EqualFunc(own, columns[width:], func(c protocol.Column, name string) bool { return c.Name == name }) {
		return nil, fmt.Errorf("the programs no longer give the statistics %v: they must give the same for every graph", columns[width:])
	}
	for _, column := range own {
		draws = append(draws, column.Observed)
	}
	return draws, nil
}
