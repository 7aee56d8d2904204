// Package fault separates mistakes in a request from failures of the program.
// The commands exit 2 on the first kind, and the server answers InvalidArgument.
package fault

import (
	"errors"
	"fmt"
)

// ErrInvalid matches, through errors.Is, every error about bad usage or input.
var ErrInvalid = errors.New("invalid input")

type invalid struct{ error }

func (e invalid) Is(target error) bool { return target == ErrInvalid }
func (e invalid) Unwrap() error        { return e.error }

// Invalid marks err as bad usage or input and keeps its text. It leaves nil alone.
func Invalid(err error) error {
	if err == nil {
		return nil
	}
	return invalid{err}
}

// Invalidf is fmt.Errorf for bad usage or input.
func Invalidf(format string, args ...any) error {
	return invalid{fmt.Errorf(format, args...)}
}

// IsInvalid reports whether err is about bad usage or input.
func IsInvalid(err error) bool { return errors.Is(err, ErrInvalid) }
