package raman

import (
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// rolling dispatches by MOD on the due dates in force, and revises them as the run goes on (section 6).
type rolling struct {
	policy  *GSP
	problem *sim.Problem
	rule    dispatch.Rule
	due     []float64 // by the floor's operation numbers, in clock time
	reviser *reviser

	budget budget.Budget
	// step is the event by which the run advances: an arrival, or in a static shop a completion.
	step sim.EventKind
	// stale says that something has happened that the due dates do not allow for.
	stale bool
	// plannedBusy is, by unit, how much open time it will have worked if its operation takes the planned time.
	plannedBusy []models.Time
}

func newRolling(p *GSP, problem *sim.Problem, plan *sim.Plan) *rolling {
	c := &rolling{policy: p, problem: problem, due: slices.Clone(plan.Values), plannedBusy: make([]models.Time, problem.Shop.Units())}
	// Due dates change while operations wait, so they are looked up at each choice.
	c.rule.Live = func(choice dispatch.Choice, w *sim.Waiting) float64 {
		return max(float64(choice.Now()+w.Time()), openDue(choice.State, w, c.due))
	}
	c.step = sim.Completion
	steps, work := problem.Shop.Operations(), autoReplanWork
	if arrivals := problem.Shop.Arrivals; arrivals != nil {
		c.step, steps = sim.Arrival, arrivals.Warmup+arrivals.Measured
		work = max(work, autoWorkPerArrival*float64(steps))
	}
	if p.ReplanWork != budget.Auto {
		work = float64(p.ReplanWork)
	}
	c.budget = budget.New(work, steps)
	if p.OnVariation && problem.Shop.Features()&models.WorkInProgress != 0 {
		c.expectWorkInProgress(sim.InitialState(problem))
	}
	return c
}

func (c *rolling) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	position := c.rule.Pick(dispatch.ChoiceOf(s, unit), queue)
	if w := &queue[position]; c.policy.OnVariation {
		job := s.Job(w.Job())
		c.expect(s, unit, models.Task{Setup: s.SetupTime(unit, w), Time: w.Time(), AtClose: job.Operations[job.Step].AtClose()})
	}
	return sim.Start(position)
}

// expect notes the work that a unit takes on now.
func (c *rolling) expect(s *sim.State, unit int, task models.Task) {
	table := models.Timetable{Hours: s.Timetable(unit).Hours, Seconds: s.Timetable(unit).Seconds}
	open := table.Seconds.Add(table.Hours.OpenTime(table.Finish(s.Now(), task)), -table.Hours.OpenTime(s.Now()))
	c.plannedBusy[unit] = table.Seconds.Add(s.Unit(unit).Busy, open)
}

func (c *rolling) expectWorkInProgress(s *sim.State) {
	for unit := range s.Units() {
		if u := s.Unit(unit); u.Job >= 0 {
			step := s.Job(u.Job).Operations[0]
			c.expect(s, unit, models.Task{Time: max(0, step.Time()-u.Worked), AtClose: step.AtClose()})
		}
	}
}

func (c *rolling) Observe(s *sim.State, events []sim.Event) {
	for _, e := range events {
		if e.Kind == c.step {
			c.budget.Advance()
		}
		if e.Kind == sim.Arrival && c.problem.Shop.Arrivals != nil {
			c.due = looseDueDates(c.due, c.problem.Shop, s.Job(e.Job))
		}
		c.stale = c.stale || c.callsForPlan(s, e)
	}
	if c.stale && c.budget.Available() && s.Context().Err() == nil {
		c.replan(s)
		c.stale = false
	}
}

func (c *rolling) callsForPlan(s *sim.State, e sim.Event) bool {
	switch e.Kind {
	case sim.Arrival: // the jobs of a static shop were known all along
		return c.policy.Rolling && c.problem.Shop.Arrivals != nil
	case sim.Completion:
		return c.policy.OnVariation && s.Unit(e.Unit).Busy != c.plannedBusy[e.Unit]
	case sim.WaitEnd:
		return false
	default:
		return c.policy.Rolling
	}
}

// looseDueDates gives a new job the due dates of step 1a.
func looseDueDates(due []float64, shop *models.Shop, job sim.JobState) []float64 {
	for len(due) < job.First+len(job.Operations) {
		due = append(due, 0)
	}
	end := job.Due
	for step := range slices.Backward(job.Operations) {
		due[job.First+step], end = float64(end), shop.StartFor(job.Operations[step:step+1], end, 1, 0)
	}
	return due
}

// replan solves the static problem afresh, and keeps the due dates in force if they do as well.
func (c *rolling) replan(s *sim.State) {
	if c.reviser == nil {
		c.reviser = newReviser(schedule.NewGraph(c.problem), c.problem, c.policy.Breadth)
		c.reviser.budget = &c.budget
	}
	r := c.reviser
	r.Load(s)
	if len(r.Jobs) < 2 {
		return
	}
	// Copying the state takes time for each job, also one that is done.
	work := budget.RunWork(len(r.Ops), len(r.Jobs), len(r.Machines)) + float64(s.Jobs())/jobsCopiedPerOperation
	r.simulate = func() float64 {
		c.budget.Spend(work)
		return r.floor.From(s, r.rule, sim.Future{})
	}
	r.floor.StopWith(s.Context())
	r.due = append(r.due[:0], c.due...)
	inForce := r.simulate()
	r.begin(c.policy.ReplanSchedules)
	r.revise()
	r.floor.EndRunOnError()
	if schedule.Below(r.cost, inForce) {
		copy(c.due, r.due)
	}
}

// jobsCopiedPerOperation is about how many jobs are copied in the time that one operation is simulated.
const jobsCopiedPerOperation = 4
