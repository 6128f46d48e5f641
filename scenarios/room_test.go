package scenarios

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/scenarios/internal/capacity"
)

func TestARunThatCannotFitIsRefusedBeforeAnythingIsWritten(t *testing.T) {
	t.Cleanup(func() { totalMemory, freeDisk = capacity.Memory, capacity.Disk })
	totalMemory, freeDisk = func() float64 { return 1e9 }, func(string) float64 { return 50e9 }
	// A run stores 8 bytes for each job. Exact quantiles need all replications of a column.
	for want, sets := range map[string][]string{
		"would write about 80 GB":       {"replications=1000000", "shop.generator.jobs=10000"},
		"this process can have 1000 MB": {"replications=100000000", "shop.generator.jobs=1"},
	} {
		scenario, err := Parse("test.toml", `objective = "makespan"
			noise.level = 0.1
			policies = [{ type = "spt" }]
			shop.generator = { type = "random", machines = 1 }`, Overrides{Sets: sets})
		if err != nil {
			t.Fatal(err)
		}
		dir := filepath.Join(t.TempDir(), "out")
		_, err = scenario.Run(t.Context(), dir, RunOptions{})
		if _, statErr := os.Stat(dir); !errors.As(err, new(*InputError)) || !strings.Contains(err.Error(), want) || statErr == nil {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
