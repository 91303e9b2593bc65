package chain

import "encoding/binary"

// A pair holds the positions of two arcs.
type pair struct{ i, j uint32 }

const (
	pairsPerPage = 1024

	// The arc set is prefetched slotsAhead draws before it is used. The arcs are
	// prefetched earlier still, because they determine which part of the set is needed.
	slotsAhead = 16
	arcsAhead  = 32
)

// A pairSource turns a substream into uniform pairs of positions below size.
type pairSource struct {
	substream substream
	size      uint64
	threshold uint32 // 2^32 mod size

	start int64 // the number of the draw in page[0], or negative if no page is loaded
	page  [pairsPerPage + arcsAhead]pair
}

func (p *pairSource) setSize(size int) {
	p.size, p.threshold = uint64(size), uint32(1<<32%uint64(max(size, 1)))
}

func (p *pairSource) reset() { p.start = -2 * pairsPerPage }

// from returns the pairs of draw number i and of some later draws. A further arcsAhead
// pairs lie beyond the length of the slice, within its capacity.
func (p *pairSource) from(i int64) []pair {
	if uint64(i-p.start) >= pairsPerPage {
		p.loadPage(i - i%pairsPerPage)
	}
	return p.page[i-p.start : pairsPerPage]
}

// loadPage fills the page with the pairs from draw number start onwards.
func (p *pairSource) loadPage(start int64) {
	rest := p.page[:]
	if start == p.start+pairsPerPage {
		rest = rest[copy(rest, p.page[pairsPerPage:]):]
	}
	for p.start = start; len(rest) > 0; {
		words := p.substream.from(8 * (uint64(start) + uint64(len(p.page)-len(rest))))
		count := min(len(rest), len(words)/8)
		fillPairs(rest[:count], words, p.size, p.threshold)
		rest = rest[count:]
	}
}

// fillPairs maps the halves of each 64-bit word to numbers below size. It uses multiply
// and shift with rejection (Lemire 2019), so all pairs are exactly equally likely. A
// rejected word gives (0, 0), which selects no move.
func fillPairs(pairs []pair, words []byte, size uint64, threshold uint32) {
	for k := 0; k < len(pairs) && len(words) >= 8; k, words = k+1, words[8:] {
		x := uint64(binary.LittleEndian.Uint32(words)) * size
		y := uint64(binary.LittleEndian.Uint32(words[4:])) * size
		pairs[k] = pair{uint32(x >> 32), uint32(y >> 32)}
		if uint32(x) < threshold || uint32(y) < threshold {
			pairs[k] = pair{}
		}
	}
}
