//go:build !linux && !darwin

package atomicfile

import "os"

// claim does nothing: Windows itself refuses to remove a file that is open.
func claim(*os.File) bool { return true }
