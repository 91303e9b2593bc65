package summary

import (
	"encoding/csv"
	"io"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/protocol"
)

const missing = "NA"

func baseOf(column *protocol.Column) *big.Int {
	base, _ := new(big.Int).SetString(column.Base, 10) // nil where there is none
	return base
}

// appendDraw writes a value with every digit, and a whole one without an exponent.
func appendDraw(dst []byte, base *big.Int, value float64) []byte {
	switch whole := int64(value); {
	case math.IsNaN(value) || math.IsInf(value, 0):
		return append(dst, missing...)
	case math.Abs(value) > 1<<62 || float64(whole) != value:
		return strconv.AppendFloat(dst, value, 'g', -1, 64)
	case base != nil:
		return new(big.Int).Add(base, big.NewInt(whole)).Append(dst, 10)
	default:
		return strconv.AppendInt(dst, whole, 10)
	}
}

// A drawsTable has a column for every statistic of any job.
type drawsTable struct {
	w      io.Writer
	places map[string]int // of the statistics, by name
	text   []byte         // not yet written
}

func newDrawsTable(w io.Writer, ensembles []*results.Ensemble) *drawsTable {
	t := &drawsTable{w: w, places: map[string]int{}, text: []byte("job\tchain\tsample")}
	for _, e := range ensembles {
		for k := range e.Width() {
			name := e.Survey.Columns[k].Name
			if _, ok := t.places[name]; !ok {
				t.places[name], t.text = len(t.places), append(t.text, "\t"+name...)
			}
		}
	}
	t.text = append(t.text, '\n')
	return t
}

func (t *drawsTable) write(number int, e *results.Ensemble, draws *results.Draws) error {
	// The last value of a row stands for the columns that this job lacks.
	row, bases := make([]float64, e.Width()+1), make([]*big.Int, e.Width()+1)
	row[e.Width()] = math.NaN()
	sources := slices.Repeat([]int{e.Width()}, len(t.places))
	for k := range e.Width() {
		sources[t.places[e.Survey.Columns[k].Name]], bases[k] = k, baseOf(&e.Survey.Columns[k])
	}
	for _, entry := range draws.Entries {
		draws.Row(entry.Sample, row)
		t.text = append(strconv.AppendInt(t.text, int64(number), 10), '\t')
		t.text = append(strconv.AppendInt(t.text, entry.Sample%int64(e.Job.Chains), 10), '\t')
		t.text = strconv.AppendInt(t.text, entry.Sample, 10)
		for _, k := range sources {
			t.text = appendDraw(append(t.text, '\t'), bases[k], row[k])
		}
		if t.text = append(t.text, '\n'); len(t.text) > 1<<16 {
			if err := t.flush(); err != nil {
				return err
			}
		}
	}
	return t.flush()
}

func (t *drawsTable) flush() error {
	_, err := t.w.Write(t.text)
	t.text = t.text[:0]
	return err
}

// defused keeps a spreadsheet from taking a user's text for a formula.
func defused(text string) string {
	if strings.IndexAny(text, "=+-@\t\r") == 0 {
		return "'" + text
	}
	return text
}

func (s *Study) writeTable(w io.Writer) error {
	table := csv.NewWriter(w)
	table.Comma = '\t'
	_ = table.Write(strings.Fields(`job dataset target kernel verdict samples statistic title role observed mean sd
		q025 q25 median q75 q975 z p_greater p_less p p_error q profile rhat ess ess_tail tau conservative undefined`))
	for _, j := range s.Jobs {
		for _, t := range j.Statistics {
			row := []string{
				strconv.Itoa(j.Number), defused(j.Dataset), j.Target, j.Kernel, string(j.Verdict), strconv.FormatInt(j.Samples, 10),
				t.Name, t.Title, string(t.Role), string(appendDraw(nil, baseOf(&t.Plot.Column), t.Plot.Column.Observed)),
			}
			for _, n := range slices.Concat([]Number{t.Mean, t.SD}, t.Quantiles[:],
				[]Number{t.Z, t.PGreater, t.PLess, t.P, t.PError, t.Q, t.Profile, t.RHat, t.ESS, t.TailESS, t.Tau}) {
				row = append(row, string(appendDraw(nil, nil, float64(n))))
			}
			_ = table.Write(append(row, strconv.FormatBool(t.Conservative), t.Undefined)) // Error reports it
		}
	}
	table.Flush()
	return table.Error()
}
