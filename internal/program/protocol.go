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
	maxAnswer     = 128 << 10 // the longest answer, in bytes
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

// newEncoder returns an encoder that writes the two header lines together with the
// first graph, so that the time limit for that graph covers them.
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

// send writes g as one line that starts with its serial number.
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

// parseAnswer reads "SERIAL NAME=VALUE ...". The serial number keeps an extra
// line from being taken for the next graph's answer. The names are sorted, so that
// the columns do not depend on the order in which the program lists them.
func parseAnswer(line string, serial int) (names []string, values []float64, err error) {
	fields := strings.Fields(line)
	if len(fields) < 2 {
		return nil, nil, answerFormatError(serial)
	}
	// R prints 100000 as 1e+05.
	if echo, err := strconv.ParseFloat(fields[0], 64); err != nil || echo != float64(serial) {
		return nil, nil, answerFormatError(serial)
	}
	if len(fields)-1 > maxStatistics {
		return nil, nil, fmt.Errorf("give at most %d statistics", maxStatistics)
	}
	byName := make(map[string]float64, len(fields)-1)
	for _, field := range fields[1:] {
		name, text, found := strings.Cut(field, "=")
		if !found || !statisticName.MatchString(name) {
			return nil, nil, fmt.Errorf("%s is not NAME=VALUE, "+
				"with a name of up to 64 letters, digits, '_', '.' or '-'", excerpt(field))
		}
		if _, repeated := byName[name]; repeated {
			return nil, nil, fmt.Errorf("%s appears twice: give each statistic its own name", name)
		}
		byName[name], err = parseValue(text)
		if err != nil {
			return nil, nil, fmt.Errorf("%s is %s: %w", name, excerpt(text), err)
		}
	}
	names = slices.Sorted(maps.Keys(byName))
	for _, name := range names {
		values = append(values, byName[name])
	}
	return names, values, nil
}

func answerFormatError(serial int) error {
	return fmt.Errorf(`expected "%d NAME=VALUE ...", one line for each graph; `+
		"send other output to stderr", serial)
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
	const maxLength = 120
	text = strings.TrimSpace(text)
	if len(text) > maxLength {
		return strconv.Quote(text[:maxLength]) + "..."
	}
	return strconv.Quote(text)
}
