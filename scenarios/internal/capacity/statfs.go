//go:build linux || darwin

package capacity

import "golang.org/x/sys/unix"

func disk(dir string) float64 {
	var info unix.Statfs_t
	if unix.Statfs(dir, &info) != nil || info.Blocks == 0 {
		return unknown
	}
	return float64(info.Bavail) * float64(info.Bsize)
}
