package reports_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/reports"
	"github.com/shopsim/shopsim/scenarios/results"
)

// storeWhatIf stores a grid whose second level is a what-if of its first, with some rows of orders under policy a.
func (g grid) storeWhatIf(t *testing.T, orders ...string) string {
	t.Helper()
	change := g.change
	g.levels, g.change = 2, func(m *results.Manifest) {
		if m.Points[1].WhatIf = (&results.WhatIf{Lateness: "weighted_tardiness"}); change != nil {
			change(m)
		}
	}
	dir, runs := g.store(t), "x,instance,policy,replication,cost_before,cost\n"
	jobs := "x,instance,policy,job,change,on_time_before,on_time,made_late,made_on_time,delay\n"
	for cell := range 2 * g.instances {
		for replication := range g.replications {
			runs += fmt.Sprintf("1,i%d,%c,%d,%v,%v\n", cell/2, 'a'+cell%2, replication+1,
				g.cost(0, cell/2, cell%2, replication), g.cost(1, cell/2, cell%2, replication))
		}
	}
	for _, order := range orders {
		jobs += "1,i0,a," + order + "\n"
	}
	if err := errors.Join(os.WriteFile(filepath.Join(dir, results.WhatIfsFile), []byte(runs), 0o666), os.WriteFile(filepath.Join(dir, results.WhatIfJobsFile), []byte(jobs), 0o666)); err != nil {
		t.Fatal(err)
	}
	return dir
}

// threeRuns costs 10, 20 and 30 under a before the change. Policy b costs twice as much.
func threeRuns(after ...float64) grid {
	return grid{instances: 1, replications: 3, cost: func(level, _, policy, replication int) float64 {
		return [][]float64{{10, 20, 30}, after}[level][replication] * float64(1+policy)
	}}
}

// t(0.975, 2) is 4.3027. Savings of 4, 5 and 6 give 5 ± 2.5, where unpaired samples would give ± 22.
// Savings of 1, 3 and -1 give 1 ± 5.
func TestAWhatIfHasThePairedInterval(t *testing.T) {
	mustContain(t, report(t, threeRuns(6, 15, 24).storeWhatIf(t)), "under a:",
		"makespan 15.0 instead of 20.0, which saves 5.0 ± 2.5, or 25%.", "paired, at 95% over 3 replications")
	mustContain(t, report(t, threeRuns(9, 17, 31).storeWhatIf(t)), "a difference of -1.0 ± 5.0 that may be chance")
}

// The change saves 9, 2 and -2 on three instances, as in uneven.
func TestAWhatIfOnGeneratedShopsGoesAcrossInstances(t *testing.T) {
	g := grid{instances: 3, replications: 4, cost: func(level, instance, policy, replication int) float64 {
		return uneven(instance, level, replication) + float64(policy)
	}}
	mustContain(t, report(t, g.storeWhatIf(t)), "which saves 3.00 ± 0.55")
	g.change = func(m *results.Manifest) { m.Points[0].Generated, m.Points[1].Generated = true, true }
	mustContain(t, report(t, g.storeWhatIf(t)), "a difference of -3 ± 14 that may be chance")
}

// Of 20 runs, 10 turn P late: p = 2 / 2^10, and -50 ± 2.093 x √(5 / 19) / √20 = ± 24 points. Six turn Q late: p = 2 / 2^6 = 0.031,
// which is too much for one of the two tests that are left.
func TestOnlyOrdersThatReallyChangeAreNamed(t *testing.T) {
	dir := grid{instances: 1, replications: 20, cost: func(level, _, policy, _ int) float64 { return float64(level + policy) }}.
		storeWhatIf(t, "Q,kept,1,0.7,0.3,0,1", "P,kept,0.9,0.4,0.5,0,2", "S,kept,1,1,0,0,0", "R,added,,0.75,,,")
	mustContain(t, report(t, dir), "It adds R (on time in 75% of runs).", "It makes these late more often: P (on time from 90% to 40%).")
	mustContain(t, read(t, filepath.Join(dir, "report.html")), ">-50 ± 24<")
}

func TestADamagedWhatIfIsRefused(t *testing.T) {
	short, g := threeRuns(1, 2, 3).storeWhatIf(t), threeRuns(1, 2, 3)
	if err := os.WriteFile(filepath.Join(short, results.WhatIfsFile), []byte("x,instance,policy,replication\n1,i0,a,1\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	g.change = func(m *results.Manifest) { m.Points[1].WhatIf.Base = 7 }
	for dir, want := range map[string]string{short: "whatifs.csv ends before", g.storeWhatIf(t): "run.json is damaged"} {
		if err := reports.Write(t.Context(), dir, reports.Options{}); !errors.Is(err, results.ErrBadFolder) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
