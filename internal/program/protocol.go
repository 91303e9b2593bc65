package program

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nullswarm/nullswarm/chain"
)

const (
	maxAnswer     = 128 << 10 // bytes
	maxStatistics = 1000
	writeSize     = 64 << 10
)

var (
	nameEscapes   = strings.NewReplacer(`\`, `\\`, "\t", `\t`, "\n", `\n`, "\r", `\r`)
	statisticName = regexp.MustCompile(`^[A-Za-z0-9_.-]{1,64}$`)
)

// An encoder writes the program's input.
type encoder struct {
	w        io.Writer
	directed bool
	pending  []byte
}

// newEncoder holds the two header lines back until the first graph, whose time
// limit then covers them.
func newEncoder(w io.Writer, names []string, directed bool) encoder {
	header := []byte("undirected\n")
	if directed {
		header = []byte("directed\n")
	}
	for i, name := range names {
		if i > 0 {
			header = append(header, '\t')
		}
		header = append(header, nameEscapes.Replace(name)...)
	}
	return encoder{w, directed, append(header, '\n')}
}

func (e *encoder) send(g *chain.Graph, serial int) error {
	line := strconv.AppendInt(e.pending, int64(serial), 10)
	for a := range g.All() {
		if !e.directed && a.Source > a.Target {
			continue
		}
		line = strconv.AppendUint(append(line, ' '), uint64(a.Source), 10)
		line = strconv.AppendUint(append(line, ' '), uint64(a.Target), 10)
		if len(line) >= writeSize {
			if _, err := e.w.Write(line); err != nil {
				return err
			}
			line = line[:0]
		}
	}
	line = append(line, '\n')
	e.pending = line[:0]
	_, err := e.w.Write(line)
	return err
}

// parseAnswer reads "SERIAL NAME=VALUE ...". The serial number keeps a stray
// line from being taken for the next graph's answer. Sorting the names makes
// the columns independent of the order in which a process happens to list them.
func parseAnswer(line string, serial int) (names []string, values []float64, err error) {
	fields := strings.Fields(line)
	if len(fields) < 2 {
		return nil, nil, errShape(serial)
	}
	// R prints 100000 as 1e+05.
	if echo, err := strconv.ParseFloat(fields[0], 64); err != nil || echo != float64(serial) {
		return nil, nil, errShape(serial)
	}
	if len(fields)-1 > maxStatistics {
		return nil, nil, fmt.Errorf("give at most %d statistics", maxStatistics)
	}
	byName := make(map[string]float64, len(fields)-1)
	for _, field := range fields[1:] {
		name, text, found := strings.Cut(field, "=")
		if !found || !statisticName.MatchString(name) {
			return nil, nil, fmt.Errorf("%s is not NAME=VALUE, with a name of up to 64 letters, digits, '_', '.' or '-'", excerpt(field))
		}
		if _, repeated := byName[name]; repeated {
			return nil, nil, fmt.Errorf("%s appears twice: give each statistic its own name", name)
		}
		if byName[name], err = parseValue(text); err != nil {
			return nil, nil, fmt.Errorf("%s is %s: %w", name, excerpt(text), err)
		}
	}
	names = slices.Sorted(maps.Keys(byName))
	for _, name := range names {
		values = append(values, byName[name])
	}
	return names, values, nil
}

func errShape(serial int) error {
	return fmt.Errorf(`expected "%d NAME=VALUE ...", one line for each graph; send other output to stderr`, serial)
}

func parseValue(text string) (float64, error) {
	if text == "NA" || strings.EqualFold(strings.TrimPrefix(text, "-"), "nan") {
		return math.NaN(), nil
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsInf(value, 0) {
		return 0, errors.New("give a finite number, or NA if it is undefined")
	}
	return value, nil
}

// excerpt quotes the start of some output.
func excerpt(text string) string {
	const most = 120
	if text = strings.TrimSpace(text); len(text) > most {
		return strconv.Quote(text[:most]) + "..."
	}
	return strconv.Quote(text)
}
