package scenarios_test

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/reports"
	"github.com/shopsim/shopsim/scenarios"
)

const twins = `replications = 24
policies = [{ label = "A", type = "search", moves = 20000 }, { label = "B", type = "search", moves = 20100 }]
noise.level = 0.3
shop.due_dates = { rule = "work_content", factor = 1.3 }
`

// oneShop is the same for every seed: ten jobs that visit seven machines, each by its own stride.
func oneShop() string {
	var routes []string
	for j := range 10 {
		route := ""
		for step := range 7 {
			route += fmt.Sprintf(`{machine=%d,time=%d},`, (j+step*(1+j%6))%7, 5+(37*j+61*step+11*j*step)%95)
		}
		routes = append(routes, route)
	}
	return jobs(routes...)
}

// BenchmarkTwins measures, over 200 seeds, how often a planner is called better than its twin,
// and how often the intervals across instances and plans cover the truth.
func BenchmarkTwins(b *testing.B) {
	const seeds = 200
	for name, sets := range map[string][]string{
		"instances": {`shop.generator={type="random",count=8,jobs=10,machines=7}`},
		"plans":     {oneShop(), "plans=8"},
	} {
		b.Run(name, func(b *testing.B) {
			real, rows := 0.0, []map[string]string{}
			for seed := range seeds {
				dir, text := filepath.Join(b.TempDir(), "out"), &strings.Builder{}
				scenario, err := scenarios.Parse("twins.toml", twins, scenarios.Overrides{Sets: append(sets, fmt.Sprint("seed=", 1+seed))})
				must(err)
				_, err = scenario.Run(b.Context(), dir, scenarios.RunOptions{})
				must(err)
				must(reports.Write(b.Context(), dir, reports.Options{Text: text}))
				if strings.Contains(strings.Join(strings.Fields(text.String()), " "), "policy is real") {
					real++
				}
				rows = append(rows, summaryOfB(dir))
			}
			truth := 0.0
			for _, row := range rows {
				truth += number(row["mean"]) / seeds
			}
			b.ReportMetric(100*real/seeds, "%real")
			alike := slices.DeleteFunc(slices.Clone(rows), func(row map[string]string) bool { return row["diff_low"] != "" })
			b.ReportMetric(100*float64(len(alike))/seeds, "%alike")
			for interval, value := range map[string]float64{"across": truth, "diff_across": 0, "ci": truth, "diff": 0} {
				covering := slices.DeleteFunc(slices.Clone(rows), func(row map[string]string) bool {
					if row[interval+"_low"] == "" { // the twins made the same plans
						return false
					}
					return number(row[interval+"_low"]) > value || number(row[interval+"_high"]) < value
				})
				b.ReportMetric(100*float64(len(covering))/seeds, "%"+interval)
			}
		})
	}
}

func summaryOfB(dir string) map[string]string {
	data, err := os.ReadFile(filepath.Join(dir, "summary.csv"))
	must(err)
	lines, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	must(err)
	row := map[string]string{}
	for i, cell := range lines[slices.IndexFunc(lines, func(line []string) bool { return line[0] == "B" && line[1] == "weighted_tardiness" })] {
		row[lines[0][i]] = cell
	}
	return row
}
