package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/shopsim/shopsim/reports"
	"github.com/shopsim/shopsim/scenarios"
	"github.com/shopsim/shopsim/scenarios/results"
)

// BenchmarkLargeOrderBook runs the whole program on one core, on orders that are released together on
// 8 machines. Each has 5 to 8 operations, and their times are noisy. The rate is by processor time.
func BenchmarkLargeOrderBook(b *testing.B) {
	benchmarkOrderBooks(b, []string{"generated", "csv"}, []int{2000, 20_000}, 1, 10)
}

// BenchmarkSlowLargeOrderBook has no CSV of 200,000 orders, since that would be beyond the limit of rows.
func BenchmarkSlowLargeOrderBook(b *testing.B) {
	benchmarkOrderBooks(b, []string{"generated", "csv"}, []int{20_000}, 50)
	benchmarkOrderBooks(b, []string{"generated"}, []int{200_000}, 1, 10)
}

func benchmarkOrderBooks(b *testing.B, sources []string, sizes []int, counts ...int) {
	// The test's own program is larger, and so takes longer to start.
	program := filepath.Join(b.TempDir(), "shopsim.exe")
	if output, err := exec.CommandContext(b.Context(), "go", "build", "-o", program, ".").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, output)
	}
	for _, source := range sources {
		for _, orders := range sizes {
			scenario := writeOrderBook(b, source, orders)
			for _, policy := range []string{"edd", "atc"} {
				for _, replications := range counts {
					b.Run(fmt.Sprintf("%s/orders=%d/%s/replications=%d", source, orders, policy, replications), func(b *testing.B) {
						sets := []string{`policies=[{type="` + policy + `"}]`, fmt.Sprint("replications=", replications)}
						benchmarkProgram(b, program, scenario, sets)
						reportShares(b, scenario, sets)
					})
				}
			}
		}
	}
}

// writeOrderBook returns the path of a scenario without policies.
func writeOrderBook(b *testing.B, source string, orders int) string {
	files := map[string]string{"book.toml": fmt.Sprintf(`noise = { distribution = "lognormal", level = 0.25 }
		shop.generator = { type = "random", jobs = %d, machines = 8, operations = [5, 8] }
		shop.due_dates = { rule = "work_content", factor = %d }
		shop.weights.rule = "tiers"`, orders, orders/12)}
	if source == "csv" {
		random, start := rand.New(rand.NewPCG(1, 2)), time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC)
		var table strings.Builder
		table.WriteString("Order,Operation,Work Center,Run Time (h),Due Date,Weight\n")
		for order := range orders {
			due, weight := start.AddDate(0, 0, random.IntN(orders/100)).Format(time.DateOnly), 1<<random.IntN(3)
			for step, machine := range random.Perm(8)[:5+random.IntN(4)] {
				fmt.Fprintf(&table, "SO-%06d,%d,WC%d,%.2f,%s,%d\n", order, 10*step+10, machine, 0.05+0.5*random.Float64(), due, weight)
			}
		}
		files = map[string]string{"book.csv": table.String(), "book.toml": `noise = { distribution = "lognormal", level = 0.25 }
			shop = { files = "book.csv", start = 2027-03-01T00:00:00 }`}
	}
	dir := b.TempDir()
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			b.Fatal(err)
		}
	}
	return filepath.Join(dir, "book.toml")
}

func benchmarkProgram(b *testing.B, program, scenario string, sets []string) {
	var seconds, operations float64
	for b.Loop() {
		out := b.TempDir()
		command := exec.CommandContext(b.Context(), program, "run", scenario, "--out", out, "--workers", "1", "--set", sets[0], "--set", sets[1])
		command.Env = append(os.Environ(), "GOMAXPROCS=1")
		if output, err := command.CombinedOutput(); err != nil {
			b.Fatalf("%v\n%s", err, output)
		}
		seconds += (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds()
		m, err := results.ReadManifest(out)
		if err == nil {
			err = m.Scan(out, results.TimingsFile, func(r *results.Record) error {
				operations += r.Number("operations")
				return nil
			})
		}
		if err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(1e9*seconds/float64(b.N), "ns/op")
	b.ReportMetric(operations/seconds, "operations/s")
}

// reportShares runs the stages of the program here, and splits their time by the clock. The program's start is left out.
func reportShares(b *testing.B, path string, sets []string) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	runtime.GC()
	out, session, began := b.TempDir(), &results.Session{}, time.Now()
	defer session.Close()
	resume := postponeCollection()
	scenario, err := scenarios.Load(path, scenarios.Overrides{Sets: sets})
	resume()
	reading := time.Since(began)
	var first, last time.Time
	if err == nil {
		_, err = scenario.Run(b.Context(), out, scenarios.RunOptions{Session: session, Progress: func(int, int) {
			if last = time.Now(); first.IsZero() {
				first = last
			}
		}})
	}
	if err == nil {
		err = reports.Write(b.Context(), out, reports.Options{Session: session})
	}
	if err != nil {
		b.Fatal(err)
	}
	simulation, tables := last.Sub(first), time.Since(last)
	for unit, part := range map[string]time.Duration{"%reading": reading, "%simulation": simulation, "%tables+report": tables} {
		b.ReportMetric(100*part.Seconds()/(reading+simulation+tables).Seconds(), unit)
	}
}
