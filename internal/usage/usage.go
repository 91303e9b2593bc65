// Package usage marks the errors that come from a user's input or settings, as opposed to
// failures of the machine or the cluster.
package usage

import (
	"errors"
	"fmt"
)

// Err is matched, through errors.Is, by every error that this package has marked.
var Err = errors.New("bad input or usage")

type marked struct{ error }

func (e marked) Unwrap() error        { return e.error }
func (e marked) Is(target error) bool { return target == Err }

// Mark returns err, with its text unchanged, as an error of usage. It returns nil for nil.
func Mark(err error) error {
	if err == nil {
		return nil
	}
	return marked{err}
}

// Errorf is like fmt.Errorf, and marks the error.
func Errorf(format string, args ...any) error { return Mark(fmt.Errorf(format, args...)) }
