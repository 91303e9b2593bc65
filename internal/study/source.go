package study

import (
	"fmt"
	"os"
	"sync"

	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/netfile"
	"github.com/nullswarm/nullswarm/internal/target"
)

// densities reads each --target-from file once.
type densities struct {
	mu    sync.Mutex
	known map[densitySource]*sourced
}

type densitySource struct {
	file, loops string
	input       config.Input
}

type sourced struct {
	density *target.Density
	notices []string
}

func (s *densities) read(r *config.Request) (_ *sourced, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	source := densitySource{r.TargetFrom, r.Loops, r.Input}
	if s.known[source] == nil {
		s.known[source], err = source.read()
	}
	return s.known[source], err
}

// read takes a table file, or a network that is read as the dataset was.
func (s densitySource) read() (*sourced, error) {
	if info, err := os.Stat(s.file); s.file == "-" || err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is no ordinary file: save it as one, since it is read again on resuming", s.file)
	}
	// A network need not be readable as a table, and readNetwork reports a file that is damaged.
	if rows, err := netfile.FirstRows(s.file); err == nil && target.IsTable(rows) {
		return s.readTable()
	}
	return s.readNetwork()
}

func (s densitySource) readTable() (*sourced, error) {
	listing, err := netfile.ReadRows(s.file)
	if err != nil {
		return nil, err
	}
	density, err := target.ParseDensity(listing.Rows)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.file, err)
	}
	return &sourced{density, s.locate(append(listing.Notices, density.Notices()...))}, nil
}

func (s densitySource) readNetwork() (*sourced, error) {
	reading, err := Read(s.file, s.input)
	if err != nil {
		return nil, err
	}
	about := fmt.Sprintf("The target comes from %s, a network of %d nodes and %d edges.", s.file, len(reading.Names), reading.Edges())
	if s.input != (config.Input{}) {
		about += " It was read with this dataset's flags; to read it otherwise, give a table from `nullswarm inspect --write-table`."
	}
	density, err := Density(&reading.Network, s.loops)
	if err != nil {
		return nil, err
	}
	return &sourced{density, append([]string{about}, s.locate(reading.Notices)...)}, nil
}

func (s densitySource) locate(notices []string) (located []string) {
	for _, notice := range notices {
		located = append(located, "In "+s.file+": "+notice)
	}
	return located
}
