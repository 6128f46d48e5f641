package robust

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/search"
	"github.com/shopsim/shopsim/sim"
)

// controllerOnArrivals orders the jobs present. It goes by planned times: what is yet to arrive matters more than their spread.
func (r *Robust) controllerOnArrivals(problem *sim.Problem) *listController {
	rule := &Rule{Policy: dispatch.Policy{Rule: search.FirstRule(problem.Shop), Routing: sim.FirstFree}}
	if rules := search.SetupRules(problem.Shop); rules != nil {
		rule.Rule = rules[len(rules)-1]
	}
	if problem.Objective == models.MaxTardiness {
		rule.Rule = dispatch.EDD
	}
	a := problem.Shop.Arrivals
	operations := (a.Warmup + a.Measured) * (a.Routing.Operations[0] + a.Routing.Operations[1]) / 2
	c := newListController(problem, rule, r.Effort*arrivalsWork/float64(max(1, operations)))
	c.congestion = &congestion{}
	c.search.Cost = c.congestion.cost
	return c
}

// congestion prices a run of the jobs present. To their own cost it adds one for work that waits, because that will delay
// jobs that arrive later.
type congestion struct {
	present []int
	hours   *models.Hours // the shop's, in which waits count
	now     models.Time
	mean    float64
	// rate is the cost of delaying one job by a mean operation, for each tick of such an operation.
	rate float64
}

func (c *congestion) reset(s *sim.State) {
	c.present = c.present[:0]
	for index := range s.Jobs() {
		if s.Job(index).Status != sim.Done {
			c.present = append(c.present, index)
		}
	}
	c.hours, _ = s.Problem().Shop.Hours.Shop()
	c.now, c.mean = c.hours.OpenTime(s.Now()), float64(max(1, s.MeanTime()))
	// An hour of work delays a job by more than an hour where the shop closes.
	delay := s.MeanTime().Scale(1 / max(leastOpenShare, c.hours.Share()))
	lateBy := func(late models.Time) float64 {
		return c.objective(s, func(job sim.JobState) models.Time { return min(job.Due, models.Horizon) + late })
	}
	c.rate = (lateBy(delay) - lateBy(0)) / float64(len(c.present)) / c.mean
}

// objective returns that of the jobs present alone, if they end as finish says.
func (c *congestion) objective(s *sim.State, finish func(sim.JobState) models.Time) float64 {
	var totals models.Totals
	for _, index := range c.present {
		job := s.Job(index)
		totals.Add(&models.Delivery{Release: job.Release, Due: job.Due, Finish: finish(job), Work: job.Work, Weight: job.Weight})
	}
	return totals.Value(s.Problem().Objective)
}

func (c *congestion) cost(floor *sim.Floor) float64 {
	waiting, run := 0.0, floor.Schedule().Operations
	for i := range run {
		wait := max(0, float64(c.hours.OpenTime(run[i].End)-run[i].Planned/2-c.now)/c.mean)
		waiting += float64(run[i].Planned) * wait / (1 + wait/congestionReach)
	}
	return c.objective(floor.State(), func(job sim.JobState) models.Time { return job.Finish }) + congestionRate*c.rate*waiting
}
