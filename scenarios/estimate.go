package scenarios

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/shopsim/shopsim/scenarios/internal/capacity"
	"github.com/shopsim/shopsim/scenarios/internal/runner"
	"github.com/shopsim/shopsim/scenarios/internal/store"
)

// Estimate returns, for a person to read, the time, memory and disk that a run in a folder takes.
// It tries each policy out, for about two seconds in all, but runs no command.
func (s *Scenario) Estimate(ctx context.Context, dir string) (string, error) {
	if err := s.checkCommands(true, s.externals()...); err != nil {
		return "", err
	}
	duration, err := runner.DurationOf(ctx, s.study, 2*time.Second)
	if err != nil {
		return "", err
	}
	text := fmt.Sprintf("Time: about %s of one core\n", formatSeconds(duration.Seconds))
	if duration.Unfinished != nil {
		text = fmt.Sprintf("Time: more than %s of one core; a short trial of %s did not finish\n",
			formatSeconds(duration.Seconds), strings.Join(duration.Unfinished, ", "))
	}
	if duration.Untried != nil {
		text += fmt.Sprintf("  That leaves out %s, since no command was run.\n", strings.Join(duration.Untried, ", "))
	}
	space := runner.SpaceOf(s.study, runtime.GOMAXPROCS(0))
	text += fmt.Sprintf("Memory: about %s\nDisk: about %s\n", formatBytes(space.Gathering), formatBytes(space.Pieces+space.Tables))
	if why := whyNoRoom(dir, space.Gathering, space.Pieces, space.Tables); why != "" {
		text += "It cannot run here: " + why + "\n"
	}
	return text, nil
}

// checkRoom refuses a run, or one of some shards, for which this machine is too small.
func (s *Scenario) checkRoom(dir string, workers, shards int) error {
	space := runner.SpaceOf(s.study, workers)
	why := whyNoRoom(dir, space.Gathering, space.Pieces, space.Tables)
	if shards > 0 {
		why = whyNoRoom(dir, space.Working, space.Pieces/float64(shards), 0)
	}
	if why != "" {
		return inputErrorf(s.source, "%s", why)
	}
	return nil
}

// The machine's size is replaced in tests.
var totalMemory, freeDisk = capacity.Memory, capacity.Disk

func whyNoRoom(dir string, memory, pieces, tables float64) string {
	entries, _ := os.ReadDir(filepath.Join(dir, store.Folder))
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			pieces = max(0, pieces-float64(info.Size())) // it may be this run's
		}
	}
	const remedy = "use fewer replications, levels or policies"
	switch free, total := freeDisk(dir), totalMemory(); {
	case pieces+tables > free:
		return fmt.Sprintf("the run would write about %s to %s, where %s are free; %s, or another disk with --out",
			formatBytes(pieces+tables), dir, formatBytes(free), remedy)
	case memory > total:
		return fmt.Sprintf("the run would take about %s of memory, and this process can have %s; %s",
			formatBytes(memory), formatBytes(total), remedy)
	}
	return ""
}

type scale struct {
	size float64
	name string
}

func formatBytes(bytes float64) string {
	return formatScaled(bytes, scale{1e3, "kB"}, scale{1e6, "MB"}, scale{1e9, "GB"}, scale{1e12, "TB"})
}

func formatSeconds(seconds float64) string {
	return formatScaled(seconds, scale{1, "s"}, scale{60, "min"}, scale{3600, "h"}, scale{86400, "days"})
}

// formatScaled writes an amount in the largest scale of which it has at least two.
func formatScaled(amount float64, scales ...scale) string {
	for len(scales) > 1 && amount >= 2*scales[1].size {
		scales = scales[1:]
	}
	decimals := 0
	if amount /= scales[0].size; amount < 10 {
		decimals = 1
	}
	return fmt.Sprintf("%.*f %s", decimals, amount, scales[0].name)
}
