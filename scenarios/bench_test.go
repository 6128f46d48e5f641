package scenarios_test

import (
	"context"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/shopsim/shopsim/reports"
	"github.com/shopsim/shopsim/scenarios"
)

func load(b *testing.B, name string, sets ...string) *scenarios.Scenario {
	scenario, err := scenarios.Load(name, scenarios.Overrides{Sets: sets})
	if err != nil {
		b.Fatal(err)
	}
	return scenario
}

// BenchmarkTwoMillionRows writes that many rows of results.csv with their report: as a sweep, and
// as one column. The memory is the most that the process has taken, so run each by itself.
func BenchmarkTwoMillionRows(b *testing.B) {
	for name, sets := range map[string][]string{
		"sweep":  {"replications=80000", "shop.generator.count=1"},
		"column": {"replications=2000000", "shop.generator.count=1", "failures.downtime=0.1", `policies=[{type="fifo"}]`, "baseline=fifo"},
	} {
		b.Run(name, func(b *testing.B) {
			scenario := load(b, "quickstart", append(sets, "shop.generator.jobs=5", "shop.generator.machines=3")...)
			for b.Loop() {
				dir := b.TempDir()
				tally, err := scenario.Run(b.Context(), dir, scenarios.RunOptions{})
				if err == nil {
					err = reports.Write(b.Context(), dir, reports.Options{})
				}
				if err != nil {
					b.Fatal(err)
				}
				var memory runtime.MemStats
				runtime.ReadMemStats(&memory)
				files, _ := os.ReadDir(filepath.Join(dir, "pieces"))
				b.ReportMetric(float64(tally.Runs), "rows")
				b.ReportMetric(float64(memory.Sys)/1e6, "MB")
				b.ReportMetric(float64(len(files)), "files")
			}
		})
	}
}

// BenchmarkLossAtAKill copies the folder of a run at work, which is what a kill would leave, and
// reports the most seconds of finished runs that a copy lacks.
func BenchmarkLossAtAKill(b *testing.B) {
	scenario := load(b, "dynamic-shop", "replications=1000000")
	for b.Loop() {
		dir, began, worst := b.TempDir(), time.Now(), 0.0
		next := began.Add(1900 * time.Millisecond)
		ctx, stop := context.WithTimeout(b.Context(), 8*time.Second)
		type moment struct {
			copied  string
			done    int
			seconds float64
		}
		var moments []moment
		_, _ = scenario.Run(ctx, dir, scenarios.RunOptions{Progress: func(done, _ int) {
			if copied := filepath.Join(b.TempDir(), "out"); time.Now().After(next) && os.CopyFS(copied, os.DirFS(dir)) == nil {
				moments, next = append(moments, moment{copied, done, time.Since(began).Seconds()}), next.Add(time.Second)
			}
		}})
		stop()
		for _, m := range moments {
			resumed, stop := context.WithCancel(b.Context())
			tally, _ := scenario.Run(resumed, m.copied, scenarios.RunOptions{Progress: func(int, int) { stop() }})
			stop()
			worst = max(worst, m.seconds*float64(m.done-tally.Reused)/float64(m.done))
		}
		b.ReportMetric(worst, "s-lost")
	}
}

// BenchmarkSlowScenarios is for profiles of small versions of the slowest bundled scenarios.
func BenchmarkSlowScenarios(b *testing.B) {
	for name, sets := range map[string][]string{
		"bollapragada-idle-time": {"shop.generator.count=1"},
		"raman-dynamic":          {"replications=1", "shop.generator.jobs=300"},
		"raman-static":           {"shop.generator.count=1", "shop.due_dates.range=0.5", "shop.due_dates.tardy_factor=0.6"},
		"maddox-moments":         {"replications=2"},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := load(b, name, sets...).Run(b.Context(), b.TempDir(), scenarios.RunOptions{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
