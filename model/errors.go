package model

import "fmt"

// An InputError is a fault in something that the user supplied.
type InputError struct {
	File  string // a file's name, or a flag or variable; may be empty
	Line  int    // 0 where the fault has no one line
	Cause string
}

func (e *InputError) Error() string {
	switch {
	case e.File == "":
		return e.Cause
	case e.Line == 0:
		return fmt.Sprintf("%s: %s", e.File, e.Cause)
	}
	return fmt.Sprintf("%s: line %d: %s", e.File, e.Line, e.Cause)
}
