// Package capacity tells how much memory and disk this machine has for a run.
package capacity

import (
	"math"
	"os"
	"path/filepath"
)

// unknown is the size of what the system does not tell, so that nothing is refused for it.
const unknown = math.MaxFloat64

// Memory returns the bytes of memory that this process could have at most.
func Memory() float64 { return memory() }

// Disk returns the free bytes where a folder is, or would be made.
func Disk(dir string) float64 {
	dir, err := filepath.Abs(dir)
	for err == nil {
		if _, missing := os.Stat(dir); missing == nil || dir == filepath.Dir(dir) {
			return disk(dir)
		}
		dir = filepath.Dir(dir)
	}
	return unknown
}
