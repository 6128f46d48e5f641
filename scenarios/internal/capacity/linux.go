//go:build linux

package capacity

import (
	"os"
	"path"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func memory() float64 {
	limit := groupLimit("/proc/self/cgroup", "/sys/fs/cgroup")
	if info := (unix.Sysinfo_t{}); unix.Sysinfo(&info) == nil {
		limit = min(limit, (float64(info.Totalram)+float64(info.Totalswap))*float64(info.Unit))
	}
	if space := (unix.Rlimit{}); unix.Getrlimit(unix.RLIMIT_AS, &space) == nil {
		limit = min(limit, float64(space.Cur))
	}
	return limit
}

// groupLimit returns the least memory limit of the process's control groups and their parents,
// which is how containers and Slurm bound a job.
func groupLimit(list, root string) float64 {
	limit := float64(unknown)
	groups, _ := os.ReadFile(list)
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 {
			continue
		}
		file, bounds := map[string]string{"": "memory.max", "memory": "memory.limit_in_bytes"}[fields[1]]
		for group := path.Clean("/" + fields[2]); bounds; group, bounds = path.Dir(group), group != "/" {
			text, _ := os.ReadFile(path.Join(root, fields[1], group, file))
			if bytes, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64); err == nil {
				limit = min(limit, bytes)
			}
		}
	}
	return limit
}
