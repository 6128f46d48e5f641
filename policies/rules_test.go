package policies_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/generate"
	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// symbols are those of docs/reference/rules.md, in the user's units.
type symbols struct{ t, p, left, total, r, d, w, meanP, joined, nextQueue, h, load, meanLoad float64 }

func (v symbols) odd() float64 { return v.r + (v.d-v.r)*(v.total-v.left+v.p)/v.total }

var formulas = map[string]func(v symbols) float64{
	"fifo":    func(v symbols) float64 { return v.joined },
	"spt":     func(v symbols) float64 { return v.p },
	"lpt":     func(v symbols) float64 { return -v.p },
	"wspt":    func(v symbols) float64 { return v.p / v.w },
	"edd":     func(v symbols) float64 { return v.d },
	"mwkr":    func(v symbols) float64 { return -v.left },
	"lwkr":    func(v symbols) float64 { return v.left },
	"cr":      func(v symbols) float64 { return (v.d - v.t) / v.left },
	"slack":   func(v symbols) float64 { return v.d - v.t - v.left },
	"srpt":    func(v symbols) float64 { return (v.d - v.t - v.left) / v.left },
	"mdd":     func(v symbols) float64 { return max(v.d, v.t+v.left) },
	"odd":     symbols.odd,
	"mod":     func(v symbols) float64 { return max(v.t+v.p, v.odd()) },
	"wmod":    func(v symbols) float64 { return max(v.p, v.odd()-v.t) / v.w },
	"pt_winq": func(v symbols) float64 { return v.p + v.nextQueue },
	// The two exponential rules are in their papers' form, where the largest priority starts.
	"atc": func(v symbols) float64 { return -v.w / v.p * math.Exp(-max(0, v.d-v.t-v.p-3*(v.left-v.p))/(3*v.meanP)) },
	"rm":  func(v symbols) float64 { return -v.w / v.p * math.Exp(-max(0, v.d-v.t-v.left)/(2*v.meanP)) },
	"hyb": func(v symbols) float64 {
		if v.load > v.meanLoad+1e-9 {
			return max(v.d, v.t+v.left)
		}
		return max(v.t+v.p, v.odd())
	},
	"exp_et": func(v symbols) float64 {
		s, w, h, k := v.d-v.t-v.left, v.w/v.p, v.h/v.p, 2*v.meanP
		switch {
		case s <= 0:
			return -w
		case h == 0:
			return -w * math.Exp(-s/k)
		case s <= k*w/(w+h)+1e-9:
			return -w * math.Exp(-s*(w+h)/(h*k))
		case s <= k:
			margin := w - s*(w+h)/k
			return -margin * margin * margin / (h * h)
		}
		return h
	},
	"wcovert": func(v symbols) float64 { return -v.w / v.p * max(0, 1-max(0, v.d-v.t-v.left)/(4*v.left)) },
}

// audit passes a rule's decisions on, and shows each to a check.
type audit struct {
	dispatch.Keyed
	check func(s *sim.State, unit int, queue []sim.Waiting, decision sim.Decision)
}

func (a audit) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	decision := a.Keyed.Choose(s, unit, queue)
	a.check(s, unit, queue, decision)
	return decision
}

func symbolsOf(s *sim.State, queue []sim.Waiting, w *sim.Waiting) symbols {
	job, step := s.Problem().Shop.Jobs[w.Job()], s.Job(w.Job()).Step
	rest := models.Job{Operations: job.Operations[step:]}
	v := symbols{t: s.Now().Float(), p: rest.Operations[0].Time().Float(), left: rest.Work().Float(), total: job.Work().Float(),
		r: job.Release.Float(), d: job.Due.Float(), w: job.Weight, joined: w.Ready().Float()}
	for i := range queue {
		v.meanP += queue[i].Time().Float() / float64(len(queue))
	}
	for _, op := range job.Operations[:step+1] {
		v.h += op.Holding()
	}
	machines := s.Problem().Shop.Machines
	for _, other := range s.Problem().Shop.Jobs {
		for _, op := range other.Operations {
			work := op.Time().Float() / float64(machines[op.Machine()].Units)
			if v.meanLoad += work / float64(len(machines)); op.Machine() == rest.Operations[0].Machine() {
				v.load += work
			}
		}
	}
	if len(rest.Operations) > 1 {
		for _, other := range s.Queue(rest.Operations[1].Machine()) {
			v.nextQueue += other.Time().Float()
		}
	}
	return v
}

func TestEachRuleStartsTheSmallestIndexOfItsFormula(t *testing.T) {
	for name, formula := range formulas {
		t.Run(name, func(t *testing.T) {
			shoptest.Property(t, func(t *rapid.T) {
				problem := shoptest.Awkward(t, 9, 4)
				problem.Shop = problem.Shop.MapOperations(func(op models.Operation) models.Operation { return op.WithTime(op.Time() + shoptest.T(1)) })
				for j := range problem.Shop.Jobs {
					problem.Shop.Jobs[j].Weight++
					problem.Shop.Jobs[j].Due *= 3
				}
				rule := build(t, name, "release=immediate").Controller(problem, nil).(dispatch.Keyed)
				shoptest.Run(t, problem, sim.Options{}, audit{rule, func(s *sim.State, _ int, queue []sim.Waiting, decision sim.Decision) {
					indexes, chosen := make([]float64, len(queue)), -1
					for i := range queue {
						if indexes[i] = formula(symbolsOf(s, queue, &queue[i])); decision == sim.Start(i) {
							chosen = i
						}
					}
					if least := slices.Min(indexes); indexes[chosen] > least+1e-6*math.Abs(least) {
						t.Fatalf("started position %d of %v", chosen, indexes)
					}
				}}, sim.Future{})
			})
		})
	}
}

func TestNoIndexIsNaNAndTiesFollowRank(t *testing.T) {
	for _, definition := range policies.All() {
		policy, isRule := build(t, definition.Type).(*dispatch.Policy)
		if !isRule || definition.Type == "random" {
			continue
		}
		shoptest.Property(t, func(t *rapid.T) {
			problem := shoptest.Awkward(t, 9, 3)
			rule := policy.Rule.For(problem)
			shoptest.Run(t, problem, sim.Options{}, audit{dispatch.New(rule, false), func(s *sim.State, unit int, queue []sim.Waiting, decision sim.Decision) {
				index := func(i int) float64 {
					return rule.Index(dispatch.ChoiceOf(s, unit), &queue[i])
				}
				best := 0
				for i := range queue {
					if math.IsNaN(index(i)) {
						t.Fatalf("%s gives NaN for %+v", definition.Type, queue[i])
					}
					if index(i) < index(best) || index(i) == index(best) && queue[i].Rank() < queue[best].Rank() {
						best = i
					}
				}
				if decision != sim.Start(best) {
					t.Fatalf("%s decided %v, want position %d", definition.Type, decision, best)
				}
			}}, sim.Future{})
		})
	}
}

func TestATCTellsDistantDueDatesApart(t *testing.T) {
	_, floor := shoptest.Execute(t, build(t, "atc"), shoptest.Problem(shoptest.Job(0, 2e6, 1, 0, 1), shoptest.Job(0, 1e6, 1, 0, 1)))
	if first := floor.Schedule().Operations[0].Job; first != 1 {
		t.Errorf("job %d ran first", first)
	}
}

// The urgent job reaches machine 1 at time 2 by the plan, where a lax one of length 5 waits.
func TestAnActiveRuleHoldsAMachineOnWhatIsKnown(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 3, 1, 0, 2, 1, 1), shoptest.Job(0, 50, 1, 1, 5))
	for _, c := range []struct {
		settings          []string
		actual, laxStarts int
	}{
		{nil, 2, 0},
		{[]string{"schedule=active"}, 2, 3},
		{[]string{"schedule=active"}, 20, 5}, // it gives up when the lax job would have been done
		{[]string{"schedule=active", "information=perfect"}, 20, 0},
	} {
		policy := build(t, "edd", c.settings...)
		options := sim.Options{Actual: map[int]models.Time{0: shoptest.T(c.actual)}, Foresight: foresight(policy)}
		floor := shoptest.Run(t, problem, options, policy.Controller(problem, nil), sim.Future{})
		if got := floor.State().Job(1).Start; got != shoptest.T(c.laxStarts) {
			t.Errorf("%v with actual time %d: the lax job starts at %v, want %d", c.settings, c.actual, got, c.laxStarts)
		}
	}
}

// The values are jasima 3.0.0-RC4's, over 2,000 replications: mean and standard error.
func TestTheDynamicShopAgreesWithJasima(t *testing.T) {
	for rule, reference := range map[string][2][2]float64{
		"fifo": {{1041.00, 2.65}, {173.00, 1.88}},
		"spt":  {{728.26, 1.35}, {77.03, 0.80}},
		"edd":  {{953.50, 2.10}, {85.95, 1.25}},
		"mod":  {{833.30, 1.37}, {29.51, 0.57}},
	} {
		t.Run(rule, func(t *testing.T) {
			t.Parallel()
			problem, measures := dynamicShop(10, 2000), []models.Measure{models.MeanFlowTime, models.MeanTardiness}
			floor, controller := sim.NewFloor(problem, sim.Options{}), build(t, rule).Controller(problem, nil)
			var samples [2][]float64
			for r := range 500 {
				if err := floor.Run(t.Context(), controller, sim.Sample(sim.NewSeed(1).At(r))); err != nil {
					t.Fatal(err)
				}
				for i, m := range measures {
					samples[i] = append(samples[i], floor.Value(m))
				}
			}
			for i, m := range measures {
				mean, sd := stat.MeanStdDev(samples[i], nil)
				if se := math.Hypot(sd/math.Sqrt(500), reference[i][1]); math.Abs(mean-reference[i][0]) > 4*se {
					t.Errorf("%v is %.2f, jasima has %.2f, and the standard error of the difference is %.2f", m, mean, reference[i][0], se)
				}
			}
		})
	}
}

const atcFormula = "ln(p / w) + max(0, d - t - p - (1 + 2) * (R - p)) / (3 * pbar)"

func TestFormulasGiveTheSchedulesOfTheirRules(t *testing.T) {
	for rule, index := range map[string]string{"atc": atcFormula, "wmod": "max(p, odd - t) / w", "pt_winq": "p + next_work", "fifo": "joined"} {
		problem := dynamicShop(10, 300)
		problem.Shop.Arrivals.Weights, problem.Noise.Level = models.Weights{Tiers: true}, 0.2
		for _, schedule := range []string{"schedule=non_delay", "schedule=active"} {
			cost := func(policy sim.Policy) float64 {
				return shoptest.Run(t, problem, sim.Options{}, policy.Controller(problem, nil), sim.Sample(1)).Value(models.MeanFlowTime)
			}
			if got, want := cost(build(t, "formula", "index="+index, schedule)), cost(build(t, rule, schedule)); got != want {
				t.Errorf("%s, %s: got %v, want %v", rule, schedule, got, want)
			}
		}
	}
}

func TestAnActiveRuleHoldsOnlyOneUnitForOneJob(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 10, 9, 0, 9, 1, 1), shoptest.Job(0, 10, 1, 1, 10))
	problem.Shop.Machines[1].Units = 2
	if _, floor := shoptest.Execute(t, build(t, "atc", "schedule=active"), problem); floor.Value(models.WeightedTardiness) != 0 {
		t.Errorf("got %+v", floor.Schedule().Operations)
	}
}

func TestTheRandomRuleFavorsNoJob(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 1, 1, 0, 1), shoptest.Job(0, 2, 2, 0, 2), shoptest.Job(0, 3, 3, 0, 3))
	var firsts [3]int
	for n := range 900 {
		floor := shoptest.Run(t, problem, sim.Options{}, build(t, "random").Controller(problem, nil), sim.Sample(sim.NewSeed(1).At(n)))
		firsts[floor.Schedule().Operations[0].Job]++
	}
	// Each count has the mean 300 and the standard deviation 14.
	if min(firsts[0], firsts[1], firsts[2]) < 300-4*14 {
		t.Errorf("the jobs went first %v times", firsts)
	}
}

func TestHindsightIsNoWorseThanAnyRuleThoughItHardlySearches(t *testing.T) {
	routing := models.Routing{Machines: 4, Operations: [2]int{4, 4}, Times: [2]int{1, 9}}
	for n := range 5 {
		shop := withDueDates(generate.Random(routing, 12, sim.NewSeed(1).At(n).Rand()), 2)
		problem := &sim.Problem{Shop: shop, Objective: models.MaxTardiness, Noise: models.Noise{Level: 0.5}}
		cost := func(policy sim.Policy) float64 {
			controller := policy.Controller(problem, shoptest.Prepare(t, policy, problem))
			return shoptest.Run(t, problem, sim.Options{Foresight: foresight(policy)}, controller, sim.Sample(1)).Value(problem.Objective)
		}
		floor := cost(build(t, "hindsight", "moves=1"))
		for name := range formulas {
			if rule := cost(build(t, name)); rule < floor {
				t.Errorf("%s costs %v, and hindsight %v", name, rule, floor)
			}
		}
	}
}
