// Package protocol defines the messages that clients, coordinators and workers
// exchange, their NATS subjects, and the decoder that validates all input.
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
	return fmt.Sprintf("protocol version %d cannot be read by a release of protocol version %d: "+
		"use one release of nullswarm everywhere", e.Got, Version)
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

// Decode returns the body of a message. Its memory and time are proportional to the
// length of data, even if data is malformed.
func Decode[T any](data []byte) (*T, error) {
	if _, err := checkMessage(data); err != nil {
		return nil, err
	}
	return decodeChecked[T](data)
}

// checkMessage validates a message's version and structure, and returns the offset of
// its last value.
func checkMessage(data []byte) (last int, err error) {
	if len(data) < 3 || data[0] != 0x92 || data[1] > 0x7f {
		return 0, errors.New("not a nullswarm message")
	}
	if data[1] != Version {
		return 0, &VersionError{Got: int(data[1])}
	}
	size, err := validate(data[2:])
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
