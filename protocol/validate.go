package protocol

import (
	"errors"
	"fmt"
)

const (
	maxDepth = 12

	// The decoder may allocate a whole struct for each array element, so a message may
	// have only freeElements of them, plus one for every bytesPerElement bytes. Long
	// lists of numbers are sent as Packed.
	freeElements    = 1 << 17
	bytesPerElement = 16
)

// validate checks that data is exactly one msgpack value whose declared lengths are all
// correct, and returns the size of the last value within it. It is needed because the
// msgpack library trusts declared lengths, and has no limit on depth.
func validate(data []byte) (lastSize int, err error) {
	elements := uint64(freeElements + len(data)/bytesPerElement)
	var pending [maxDepth]uint64 // values still to come at each depth
	pending[0] = 1
	for depth := 0; depth >= 0; {
		if pending[depth] == 0 {
			depth--
			continue
		}
		pending[depth]--
		lastSize = len(data)
		h, err := readHeader(data)
		if err != nil {
			return 0, err
		}
		data = data[h.size:]
		if h.skip+h.children > uint64(len(data)) {
			return 0, errors.New("a length runs past the end")
		}
		data = data[h.skip:]
		if h.array {
			if h.children > elements {
				return 0, errors.New("too many array elements")
			}
			elements -= h.children
		}
		if h.children > 0 {
			depth++
			if depth == maxDepth {
				return 0, errors.New("nested too deeply")
			}
			pending[depth] = h.children
		}
	}
	if len(data) > 0 {
		return 0, errors.New("bytes follow the end")
	}
	return lastSize, nil
}

// A header describes the start of a msgpack value. The header takes size bytes. It is
// followed by skip bytes of payload, and then by as many nested values as children says.
type header struct {
	size           int
	skip, children uint64
	array          bool
}

func readHeader(data []byte) (header, error) {
	if len(data) == 0 {
		return header{}, errors.New("cut short")
	}
	code := data[0]
	lengthBytes := 0
	switch {
	case code <= 0x7f, code >= 0xe0: // small integers
		return header{size: 1}, nil
	case code == 0xc0, code == 0xc2, code == 0xc3: // nil and booleans
		return header{size: 1}, nil
	case code <= 0x8f: // short maps
		return header{size: 1, children: 2 * uint64(code&0x0f)}, nil
	case code <= 0x9f: // short arrays
		return header{size: 1, children: uint64(code & 0x0f), array: true}, nil
	case code <= 0xbf: // short strings
		return header{size: 1, skip: uint64(code & 0x1f)}, nil
	case code == 0xca, code == 0xcb: // floats
		return header{size: 1, skip: 4 << (code - 0xca)}, nil
	case code >= 0xcc && code <= 0xd3: // integers
		return header{size: 1, skip: 1 << ((code - 0xcc) % 4)}, nil
	case code >= 0xc4 && code <= 0xc6: // bytes
		lengthBytes = 1 << (code - 0xc4)
	case code >= 0xd9 && code <= 0xdb: // strings
		lengthBytes = 1 << (code - 0xd9)
	case code >= 0xdc: // arrays, then maps
		lengthBytes = 2 << (code % 2)
	default:
		return header{}, fmt.Errorf("type %#x is not used", code)
	}
	if len(data) <= lengthBytes {
		return header{}, errors.New("cut short")
	}
	length := uint64(0)
	for _, b := range data[1 : 1+lengthBytes] {
		length = length<<8 | uint64(b)
	}
	h := header{size: 1 + lengthBytes}
	switch {
	case code >= 0xde: // maps
		h.children = 2 * length
	case code >= 0xdc: // arrays
		h.children = length
		h.array = true
	default:
		h.skip = length
	}
	return h, nil
}
