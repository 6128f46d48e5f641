//go:build unix

package scenarios

import (
	"math"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/policies/testdata/cputime"
	"github.com/shopsim/shopsim/sim"
)

// BenchmarkOrderBooks sets robust at its defaults against the best rule, on generated order books whose
// seeds it was not tuned on. Times are the processor's, so run it with -cpu 1.
func BenchmarkOrderBooks(b *testing.B) {
	const firstSeed = 11
	for _, kind := range []struct {
		name                string
		arguments           []string
		books, replications int
	}{
		{"plain", []string{"100"}, 10, 8},
		{"plant", []string{"500", "--plant"}, 10, 3},
		{"large", []string{"3350", "--plant"}, 3, 1},
	} {
		b.Run(kind.name, func(b *testing.B) {
			var savings []float64
			var slowestPlan, slowestOperation float64
			for b.Loop() {
				for seed := firstSeed; seed < firstSeed+kind.books; seed++ {
					book := orderBook(b, seed, kind.arguments, kind.replications)
					rule, ruleCost := book.bestRule(b)
					began := cputime.Used().Seconds()
					policy := policyNamed(b, "robust", "")
					plan := book.plan(b, policy)
					planned := cputime.Used().Seconds()
					cost := book.meanCost(b, policy, plan)
					each := (cputime.Used().Seconds() - planned) / float64(kind.replications*book.problem.Shop.Operations())
					b.Logf("seed %d: %.0f against %.0f of %s; %.1f s to plan, %.2f ms for each operation", seed, cost, ruleCost, rule, planned-began, 1e3*each)
					savings, slowestPlan, slowestOperation = append(savings, 100*(1-cost/ruleCost)), max(slowestPlan, planned-began), max(slowestOperation, each)
				}
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			mean, sd := stat.MeanStdDev(savings, nil)
			n := float64(len(savings))
			b.ReportMetric(mean, "%below")
			b.ReportMetric(distuv.StudentsT{Sigma: sd / math.Sqrt(n), Nu: n - 1}.Quantile(0.975), "±")
			b.ReportMetric(slowestPlan, "s/plan")
			b.ReportMetric(1e3*slowestOperation, "ms/operation")
			b.ReportMetric(float64(memory.Sys)/1e6, "MB")
		})
	}
}

type book struct {
	problem      *sim.Problem
	seed         sim.Seed
	replications int
}

func orderBook(b *testing.B, seed int, arguments []string, replications int) book {
	text, err := exec.Command("python3", append([]string{"../../shared/orderbook.py", strconv.Itoa(seed)}, arguments...)...).Output()
	if err != nil {
		b.Skip("the generator of order books is not here:", err)
	}
	scenario, err := Parse("book.toml", string(text), Overrides{})
	if err != nil {
		b.Fatal(err)
	}
	point := &scenario.study.Points[0]
	problem, _ := point.Problem(point.Instances[0])
	return book{problem, point.Instances[0].Seed, replications}
}

func policyNamed(b *testing.B, name, routing string) sim.Policy {
	definition, _ := policies.Lookup(name)
	settings := definition.Defaults()
	if routing != "" {
		if err := settings.SetText("routing", routing); err != nil {
			b.Fatal(err)
		}
	}
	policy, err := definition.New(settings)
	if err != nil {
		b.Fatal(err)
	}
	return policy
}

// bestRule chooses among all rules and routings on the very futures that judge them, which is in the rule's favor.
func (k book) bestRule(b *testing.B) (name string, least float64) {
	least = math.Inf(1)
	for _, definition := range policies.All() {
		isRule := slices.ContainsFunc(definition.Params, func(p policies.Param) bool { return p.Name() == "release_b" })
		if !isRule || definition.Type == "formula" {
			continue
		}
		for _, routing := range []string{"earliest_finish", "shortest", "least_work", "first_free"} {
			if cost := k.meanCost(b, policyNamed(b, definition.Type, routing), &sim.Plan{}); cost < least {
				name, least = definition.Type+" with "+routing, cost
			}
		}
	}
	return name, least
}

func (k book) plan(b *testing.B, policy sim.Policy) *sim.Plan {
	plan, err := policy.(sim.Planner).Plan(b.Context(), k.problem.Undisturbed(), k.seed.For("plan").At(0))
	if err == nil {
		plan, err = policy.(sim.Hedger).Hedge(b.Context(), k.problem, plan, k.seed.For("hedge").At(0))
	}
	if err != nil {
		b.Fatal(err)
	}
	return plan
}

func (k book) meanCost(b *testing.B, policy sim.Policy, plan *sim.Plan) (mean float64) {
	floor := sim.NewFloor(k.problem, sim.Options{})
	for n := range k.replications {
		if err := floor.Run(b.Context(), policy.Controller(k.problem, plan), sim.Sample(k.seed.For("replications").At(n))); err != nil {
			b.Fatal(err)
		}
		mean += floor.Value(k.problem.Objective) / float64(k.replications)
	}
	return mean
}
