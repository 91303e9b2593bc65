// Package protocol holds what clients, coordinators and workers say to each
// other: the messages, their subjects, and the one decoder that all input passes.
//
// A message is the msgpack array [Version, body]. Bodies are maps, so that a
// later release can add fields.
package protocol

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/vmihailenco/msgpack/v5"
)

// Version is the version of messages, and of all stored data made of them.
const Version = 1

// A VersionError reports a message of a version that this release cannot read.
type VersionError struct{ Got int }

func (e *VersionError) Error() string {
	return fmt.Sprintf("protocol version %d cannot be read by a release of protocol version %d: use one release of nullswarm everywhere",
		e.Got, Version)
}

// Encode returns the message with body v.
func Encode[T any](v *T) []byte {
	buffer := bytes.NewBuffer([]byte{0x92, Version})
	encoder := msgpack.NewEncoder(buffer)
	encoder.UseCompactInts(true)
	if err := encoder.Encode(v); err != nil {
		panic(fmt.Sprintf("protocol: %T cannot be encoded: %v", v, err))
	}
	return buffer.Bytes()
}

// Decode returns the body of a message. Whatever data holds, the memory and
// time that it takes are in proportion to its length.
func Decode[T any](data []byte) (*T, error) {
	if _, err := check(data); err != nil {
		return nil, err
	}
	return decodeChecked[T](data)
}

// check returns where the last value of a sound message begins.
func check(data []byte) (last int, err error) {
	if len(data) < 3 || data[0] != 0x92 || data[1] > 0x7f {
		return 0, errors.New("not a nullswarm message")
	}
	if data[1] != Version {
		return 0, &VersionError{Got: int(data[1])}
	}
	size, err := guard(data[2:])
	if err != nil {
		return 0, fmt.Errorf("malformed message: %w", err)
	}
	return len(data) - size, nil
}

func decodeChecked[T any](data []byte) (*T, error) {
	v := new(T)
	if err := msgpack.NewDecoder(bytes.NewReader(data[2:])).Decode(v); err != nil {
		return nil, fmt.Errorf("malformed message: %w", err)
	}
	return v, nil
}
