package spec

import (
	"context"
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile"
	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
	"github.com/shopsim/shopsim/sim"
)

// dueRule is [shop.due_dates].
type dueRule struct {
	workContent *models.WorkContent
	// Other rules work from a run of the shop as planned, under a dispatching rule.
	dispatch sim.Controller
	due      func(end *sim.State, job int, draw float64) models.Time
}

func readDueRule(r *tree.Reader) *dueRule {
	r.Require("rule")
	rule := &dueRule{}
	switch r.Choice("rule", "", "work_content", "random_schedule", "makespan_range") {
	case "work_content":
		r.Require("factor")
		rule.workContent = &models.WorkContent{Factor: r.Number("factor", 1, 0, 1e6), RoundDown: r.Switch("round_down", false)}
	case "random_schedule":
		offset := readTime(r, "offset", -100, -models.MaxTime.Float())
		rule.dispatch = atRandom{}
		rule.due = func(end *sim.State, job int, _ float64) models.Time { return end.Job(job).Finish + offset }
	case "makespan_range":
		r.Require("tardy_factor", "range")
		tardy, spread := r.Number("tardy_factor", 0, 0, 1), r.Number("range", 0, 0, 2)
		rule.dispatch = firstInFirstOut()
		rule.due = func(end *sim.State, _ int, draw float64) models.Time {
			return end.Now().Scale((1 - tardy) * (1 + spread*(draw-0.5)))
		}
	default:
		return nil
	}
	r.Close()
	return rule
}

// fill gives a due date to each job that has none and is no component. The order has each job after
// those that it waits for.
func (d *dueRule) fill(shop *models.Shop, order []int, seed sim.Seed) error {
	if d == nil || shop.HasDueDates() {
		return nil
	}
	var due func(job int) models.Time
	if d.workContent != nil {
		allowed := allowances(shop, order, *d.workContent)
		due = func(j int) models.Time { return allowed[j] }
	} else {
		end, err := dispatchOnce(shop, d.dispatch, seed.For("schedule"))
		if err != nil {
			return err
		}
		due = func(j int) models.Time { return d.due(end, j, seed.For("job").For(shop.Jobs[j].Name).Uniform()) }
	}
	for j := range shop.Jobs {
		if shop.Jobs[j].Due == models.NoDue && !shop.Jobs[j].Component {
			shop.Jobs[j].Due = due(j)
		}
	}
	return nil
}

// allowances returns each job's due date by its work content, each step in its machine's open time. That
// of an assembly counts from the last of its parts.
func allowances(shop *models.Shop, order []int, rule models.WorkContent) []models.Time {
	due := make([]models.Time, len(shop.Jobs))
	for _, j := range order {
		ready, work := shop.Jobs[j].Release, models.Time(0)
		for _, before := range shop.Jobs[j].After {
			ready = max(ready, due[before])
		}
		for _, op := range shop.Jobs[j].Operations {
			var hours *models.Hours
			if !op.IsWait() {
				hours = shop.Hours.Machine(op.Machine())
			}
			// Scaling the sums keeps roundings from adding up.
			before := work.Scale(rule.Factor)
			work = shop.Seconds.Add(work, op.Time())
			allowed := shop.Seconds.Add(work.Scale(rule.Factor), -before)
			ready = min(max(ready, hours.Reach(shop.Seconds.Add(hours.OpenTime(ready), allowed))), models.Horizon)
		}
		due[j] = rule.Due(ready, 0)
	}
	return due
}

// atRandom gives each waiting operation a draw, and starts the lowest.
type atRandom struct{}

func (atRandom) Choose(s *sim.State, _ int, queue []sim.Waiting) sim.Decision {
	best, least := 0, math.Inf(1)
	for i := 0; len(queue) > 1 && i < len(queue); i++ {
		if draw := s.Rand().Float64(); draw < least {
			best, least = i, draw
		}
	}
	return sim.Start(best)
}

func firstInFirstOut() sim.Controller {
	definition, _ := policies.Lookup("fifo")
	policy, _ := definition.New(definition.Defaults()) // it has no settings that could clash
	return policy.Controller(&sim.Problem{Shop: &models.Shop{}}, &sim.Plan{})
}

func dispatchOnce(shop *models.Shop, rule sim.Controller, seed sim.Seed) (*sim.State, error) {
	problem := &sim.Problem{Shop: shop}
	floor := sim.NewFloor(problem, sim.Options{})
	return floor.State(), floor.Run(context.Background(), rule, sim.Sample(seed))
}

func readWeights(r *tree.Reader) (w models.Weights) {
	r.Require("rule")
	switch r.Choice("rule", "", "uniform", "tiers") {
	case "uniform":
		r.Require("min", "max")
		w.Min = r.Whole("min", 1, 0, 1e9)
		w.Max = r.Whole("max", 1, max(1, w.Min), 1e9)
	case "tiers":
		w.Tiers = true
	default:
		return w
	}
	r.Close()
	return w
}

// fillWeights gives a weight to each job that has none. Tiers go by position in the list.
func fillWeights(shop *models.Shop, rule models.Weights, seed sim.Seed) {
	for j := range shop.Jobs {
		switch job := &shop.Jobs[j]; {
		case job.Weight != shopfile.NoWeight:
		case rule.Tiers:
			job.Weight = rule.Quantile((float64(j) + 0.5) / float64(len(shop.Jobs)))
		default:
			job.Weight = rule.Quantile(seed.For(job.Name).Uniform())
		}
	}
}
