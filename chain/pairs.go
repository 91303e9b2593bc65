package chain

import "encoding/binary"

// A pair is the positions of two arcs.
type pair struct{ i, j uint32 }

const (
	pairsPerPage = 1024
	slotsAhead   = 16 // draws between asking for a part of the set and using it
	arcsAhead    = 32 // likewise for arcs, which must arrive before the set can be asked
)

// A picker turns the pair tape into pairs of positions below size.
type picker struct {
	tape    tape
	size    uint64
	surplus uint32 // 2^32 mod size

	start int64 // the draw in page[0], or negative
	page  [pairsPerPage + arcsAhead]pair
}

func (p *picker) resize(size int) {
	p.size, p.surplus = uint64(size), uint32(1<<32%uint64(max(size, 1)))
}

func (p *picker) rewind() { p.start = -2 * pairsPerPage }

// from returns draw number i and some later ones. Another arcsAhead lie beyond
// the slice's length, within its capacity.
func (p *picker) from(i int64) []pair {
	if uint64(i-p.start) >= pairsPerPage {
		p.turn(i - i%pairsPerPage)
	}
	return p.page[i-p.start : pairsPerPage]
}

func (p *picker) turn(start int64) {
	rest := p.page[:]
	if start == p.start+pairsPerPage {
		rest = rest[copy(rest, p.page[pairsPerPage:]):]
	}
	for p.start = start; len(rest) > 0; {
		words := p.tape.from(8 * (uint64(start) + uint64(len(p.page)-len(rest))))
		count := min(len(rest), len(words)/8)
		pick(rest[:count], words, p.size, p.surplus)
		rest = rest[count:]
	}
}

// pick maps the halves of each word to numbers below size, by multiply and
// shift with rejection (Lemire 2019), so that all pairs are exactly as likely.
// A rejected word gives (0, 0): an arc with itself names no move.
func pick(pairs []pair, words []byte, size uint64, surplus uint32) {
	for k := 0; k < len(pairs) && len(words) >= 8; k, words = k+1, words[8:] {
		x := uint64(binary.LittleEndian.Uint32(words)) * size
		y := uint64(binary.LittleEndian.Uint32(words[4:])) * size
		pairs[k] = pair{uint32(x >> 32), uint32(y >> 32)}
		if uint32(x) < surplus || uint32(y) < surplus {
			pairs[k] = pair{}
		}
	}
}
