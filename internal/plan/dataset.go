package plan

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nullswarm/nullswarm/chain"
	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/notice"
	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/network"
	"github.com/nullswarm/nullswarm/protocol"
)

// ReadNetwork reads a network file as the settings say.
func ReadNetwork(file string, input config.Input) (*network.ReadResult, error) {
	yesOrNo := map[string]string{"true": "yes", "false": "no"}
	if answer, ok := yesOrNo[strings.ToLower(input.Header)]; ok {
		input.Header = answer
	}
	return network.Read(file, network.ReadOptions{
		Format:       input.Format,
		Reverse:      input.Reverse,
		Undirected:   input.Undirected,
		Directed:     input.Directed,
		Bipartite:    input.Bipartite,
		IgnoreCase:   input.IgnoreCase,
		Delimiter:    input.Delimiter,
		Header:       input.Header,
		Encoding:     input.Encoding,
		Comment:      input.Comment,
		Sheet:        input.Sheet,
		SourceColumn: input.SourceColumn,
		TargetColumn: input.TargetColumn,
	})
}

// A dataset is a network that is ready for its jobs.
type dataset struct {
	results.Dataset
	original *network.Network  // as it is in the file
	network  *protocol.Network // with the self-loops arranged for the model
	model    chain.Model
	sweep    int64    // the number of steps in a sweep
	blobs    [][]byte // the encoded network, then the encoded tables of its targets
}

func loadDataset(d config.Dataset, request config.Request) (*dataset, error) {
	reading, err := ReadNetwork(d.File, request.Input)
	if err != nil {
		return nil, err
	}
	loaded := &dataset{
		Dataset: results.Dataset{
			Name:      d.Name,
			File:      d.File,
			Request:   request,
			Notices:   reading.Notices,
			Nodes:     int64(len(reading.Names)),
			Edges:     int64(reading.Edges()),
			SelfLoops: int64(len(reading.Loops)),
			Directed:  reading.Directed,
			Bipartite: reading.Side != nil,
		},
		network: &protocol.Network{
			Names:    reading.Names,
			Side:     reading.Side,
			Graph:    reading.Graph,
			Loops:    reading.Loops,
			Directed: reading.Directed,
		},
		original: &reading.Network,
		sweep:    int64(reading.Edges()),
	}
	if err := loaded.chooseModel(); err != nil {
		return nil, fmt.Errorf("%s: %w", d.File, err)
	}
	loaded.blobs = [][]byte{loaded.network.Encode()}
	loaded.Network = results.BlobOf(loaded.blobs[0])
	loaded.SampleSize = estimateSampleSize(loaded.network.Graph)
	return loaded, nil
}

// selfLoopNotices tells the user what each value of --loops does to a network's self-loops.
var selfLoopNotices = map[string]notice.Notice{
	"fixed": selfLoopsFixed.With(),
	"free":  selfLoopsFree.With(),
	"drop":  selfLoopsDropped.With(),
}

// chooseModel sets the null model. It also keeps the self-loops apart from the graph,
// adds them to it as arcs, or drops them, as the request says.
func (d *dataset) chooseModel() (err error) {
	r := &d.Request
	n := d.network
	switch free := r.Loops == "free"; {
	case free && !n.Directed:
		return errors.New("--loops free cannot be used with an undirected network, " +
			"as swaps do not reach all its graphs: use --loops fixed or drop")
	case free && r.KeepMutual:
		return errors.New("--loops free and --keep-mutual cannot be combined: leave one out")
	case n.Side != nil && (free || r.KeepMutual):
		return errors.New("a two-mode network has no self-loops or mutual pairs: " +
			"leave out --loops free and --keep-mutual")
	case r.KeepMutual && !n.Directed:
		return errors.New("--keep-mutual needs a directed network: " +
			"leave it out, as every undirected edge stays mutual")
	case !n.Directed:
		d.model = chain.Undirected
	case r.KeepMutual:
		d.model = chain.KeepMutual
	case free:
		d.model = chain.FreeLoops
		d.sweep = d.Edges + d.SelfLoops
		n.Graph, err = withLoops(d.original)
	}
	if len(n.Loops) > 0 {
		d.Notices = append(d.Notices, selfLoopNotices[r.Loops])
	}
	if r.Loops != "fixed" {
		n.Loops = nil
	}
	return err
}

// withLoops returns n's graph with its self-loops as arcs.
func withLoops(n *network.Network) (*chain.Graph, error) {
	if len(n.Loops) == 0 {
		return n.Graph, nil
	}
	arcs := slices.AppendSeq(make([]chain.Arc, 0, n.Graph.Arcs()+len(n.Loops)), n.Graph.All())
	for _, u := range n.Loops {
		arcs = append(arcs, chain.Arc{Source: u, Target: u})
	}
	return chain.NewGraph(len(n.Names), arcs)
}

// estimateSampleSize estimates the bytes in one encoded sample of g. It assumes that the
// gaps between a node's successive targets are up to twice their mean.
func estimateSampleSize(g *chain.Graph) (size int64) {
	var buffer [binary.MaxVarintLen64]byte
	for u := range uint32(g.Nodes()) {
		if degree := len(g.Out(u)); degree > 0 {
			size += int64(degree * binary.PutUvarint(buffer[:], uint64(2*g.Nodes()/(degree+1))))
		}
	}
	return size
}
