package protocol

import (
	"encoding/binary"
	"fmt"
)

// Packed is a list of numbers that is encoded as little-endian bytes.
type Packed[T uint32 | uint64 | int64 | float32 | float64] []T

// MarshalBinary implements encoding.BinaryMarshaler.
func (p Packed[T]) MarshalBinary() ([]byte, error) {
	return binary.Append(nil, binary.LittleEndian, []T(p))
}

// UnmarshalBinary implements encoding.BinaryUnmarshaler.
func (p *Packed[T]) UnmarshalBinary(data []byte) error {
	size := binary.Size(T(0))
	if len(data)%size != 0 {
		return fmt.Errorf("%d bytes are not a whole number of %d-byte values", len(data), size)
	}
	*p = nil
	if len(data) == 0 {
		return nil
	}
	*p = make(Packed[T], len(data)/size)
	_, err := binary.Decode(data, binary.LittleEndian, []T(*p))
	return err
}
