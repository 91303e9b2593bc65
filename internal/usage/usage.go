// Package exit ties errors to the program's exit status.
package exit

import (
	"errors"
	"fmt"
)

// The exit statuses besides 0.
const (
	Failure      = 1
	Usage        = 2
	NotConverged = 3
	Interrupted  = 130
)

type statusError struct {
	status int
	error
}

func (e statusError) Unwrap() error { return e.error }

// With gives an error a status. It returns nil for nil.
func With(status int, err error) error {
	if err == nil {
		return nil
	}
	return statusError{status, err}
}

// Usagef returns an error about the user's input or usage.
func Usagef(format string, args ...any) error { return With(Usage, fmt.Errorf(format, args...)) }

// Status returns 0 for nil, the status given to err, or Failure.
func Status(err error) int {
	if e := (statusError{}); errors.As(err, &e) {
		return e.status
	}
	if err != nil {
		return Failure
	}
	return 0
}
