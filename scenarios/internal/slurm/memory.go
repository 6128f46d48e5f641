package slurm

import (
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
)

const megabyte = 1 << 20

var sizeFormat = regexp.MustCompile(`^\+?(\d+)(?:([KMGTP])(?:I?B)?)?$`)

// ParseSize returns the bytes of a size as sbatch's --mem takes it: a whole number of megabytes, or
// of the unit that follows it. Zero asks for all of a node's memory, and is returned as infinity.
func ParseSize(text string) (bytes float64, ok bool) {
	match := sizeFormat.FindStringSubmatch(strings.ToUpper(text))
	if match == nil {
		return 0, false
	}
	count, err := strconv.ParseUint(match[1], 10, 64)
	switch unit := match[2]; {
	case err != nil:
		return 0, false
	case count == 0:
		return math.Inf(1), true
	case unit == "":
		return float64(count) * megabyte, true
	default:
		return float64(count) * math.Pow(1024, float64(1+strings.Index("KMGTP", unit))), true
	}
}

// gatherMemory returns the option that gives the gathering job what it needs. That is never less
// than the shards have, since it does the work of those that failed.
func (j *Job) gatherMemory() string {
	megabytes := max(1, math.Ceil(float64(j.GatherBytes)/megabyte))
	largest, bytes := strconv.FormatFloat(megabytes, 'f', 0, 64)+"M", megabytes*megabyte
	for _, size := range []string{j.Memory, os.Getenv("SBATCH_MEM_PER_NODE")} {
		if asked, ok := ParseSize(size); ok && asked >= bytes {
			largest, bytes = size, asked
		}
	}
	return "--mem=" + largest
}
