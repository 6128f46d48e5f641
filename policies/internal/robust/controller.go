package robust

import (
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/budget"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/trial"
	"github.com/shopsim/shopsim/policies/internal/planning/window"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/sim"
)

// controller runs a static shop. Each unit keeps to its sequence in a window, which is revised over
// fresh futures before a choice.
type controller struct {
	priorities
	window  *window.Window
	present present
	// The window is filled from the lookahead or, if nothing is left to chance, from the plan.
	lookahead lookahead
	plan      window.Backlog
	// disturbed says that the problem has chance in it, or that the monitor has seen a departure from the plan.
	disturbed bool
	monitor   monitor
	// keepsPlan leaves the choices to the follower until then.
	keepsPlan bool

	nodes     []int         // the graph's operations, by the floor's numbers
	notBefore []models.Time // likewise
	// next is, by unit, the floor's number of its first operation in the window, or None.
	next   []int
	ranked []int // the floor's numbers of all operations in the window

	// Each operation that starts adds an allowance of work. So a run keeps to its budget however many
	// choices it has, and a large shop saves up for fewer revisions.
	allowance, credit float64
	// loadWork is that of the last revision, before its annealing.
	loadWork  float64
	revisedAt models.Time
	// slowdown is how many times more work than usual a lookahead takes.
	slowdown float64
	// emptySearches counts the units of a machine that have no sequence, and found nothing to do in this round of choices.
	emptySearches int
	// These count the operations that have started since the last revision, and since the window was filled.
	sinceRevision, sinceFill int
}

func newController(problem *sim.Problem, g *schedule.Graph, rule dispatch.Policy, plan []window.Booking, allowance float64) *controller {
	operations := problem.Shop.Operations()
	c := &controller{
		priorities: priorities{Rule: rule.Rule.For(problem), release: rule.Release, problem: problem, graph: g, ranks: make([]int, operations), units: make([]int, operations)},
		present:    present{state: sim.InitialState(problem), graph: g, problem: problem, ends: map[int][]models.Time{}},
		plan:       window.Backlog{Later: plan}, disturbed: trial.Disturbed(problem),
		nodes: g.Nodes(nil), notBefore: make([]models.Time, operations), next: slices.Repeat([]int{schedule.None}, len(g.Free)),
		allowance: allowance, credit: firstAllowances * allowance, revisedAt: -1, slowdown: budget.Slowdown(problem),
	}
	c.lookahead, c.present.releaser = lookahead{priorities: &c.priorities, nodes: c.nodes, downUntil: map[int]models.Time{}}, c
	sampled, blocks := problem, blocksFor(g, allowance)
	if !c.disturbed {
		sampled, blocks, c.monitor = nil, 1, newMonitor(c.present.state, g)
	}
	c.window, c.loadWork = window.New(g, &c.present, sampled, blocks), window.LoadWork(windowSize(g), blocks)
	c.window.Uncertain = c.disturbed
	c.window.Fill(c.plan.Next(c.window))
	if g.HasInventory() {
		c.credit = max(c.credit, creditToBegin*c.loadWork) // the first revision sets the start times
	}
	c.adopt()
	return c
}

// Observe implements [sim.Observer].
func (c *controller) Observe(s *sim.State, events []sim.Event) {
	if !c.disturbed {
		c.monitor.observe(s, events)
	}
}

func (c *controller) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	c.present.state = s
	if !c.disturbed && c.monitor.hasDeparted(s) {
		c.expectDisturbances()
	}
	position, until := c.choose(s, unit, queue)
	switch {
	case position != schedule.None:
		return c.start(s, unit, queue, position)
	case !c.disturbed:
		until = min(until, c.monitor.wait(s, unit))
	case !c.isStale(s):
		until = min(until, nextLook(s, unit))
	}
	return sim.WaitUntil(until)
}

// nextLook returns when a unit that waits thinks again, since it is news too that nothing happens. Each
// look comes later than the last, so that a long wait takes few.
func nextLook(s *sim.State, unit int) models.Time {
	return s.Now() + max(1, s.MeanTime().Scale(patience), (s.Now()-s.Unit(unit).Since)/2)
}

// expectDisturbances ends the trust in the plan, for the rest of the run.
func (c *controller) expectDisturbances() {
	if c.keepsPlan {
		c.window.DropStarted()
		c.window.Fill(c.plan.Next(c.window))
		c.adopt()
	}
	c.disturbed, c.window.Uncertain, c.keepsPlan = true, true, false
}

// choose returns the position of the operation that a unit starts, or None and how long it waits at most.
func (c *controller) choose(s *sim.State, unit int, queue []sim.Waiting) (position int, until models.Time) {
	if c.keepsPlan {
		return c.follower.Take(s, unit, queue)
	}
	c.fillIfDue(s)
	if s.UnitsHeld() == 0 {
		c.emptySearches = 0
	}
	if c.skipsSearch(s, unit) {
		return schedule.None, models.Never
	}
	// A unit that the window gives nothing to do may have work beyond it.
	outsider, until := schedule.None, models.Never
	if c.firstOn(unit, queue) == schedule.None {
		outsider, until = c.byRule(s, unit, queue)
	}
	if c.canRevise(s, unit) && (outsider != schedule.None || c.hasChoice(s, unit, queue)) {
		c.revise(s, unit, queue, outsider)
	}
	position = dispatch.Position(queue, c.next[unit])
	if c.isStale(s) || c.next[unit] == schedule.None && outsider != schedule.None || c.hasStranded(s, queue) {
		position, until = c.pick(s, unit, queue)
		if position == schedule.None && c.hasHeldUp(s, queue) {
			until = min(until, nextLook(s, unit))
		}
	}
	switch {
	case position == schedule.None && c.next[unit] == schedule.None && outsider == schedule.None:
		c.emptySearches++
	case position != schedule.None && c.notBefore[queue[position].Operation()] > s.Now():
		return schedule.None, min(until, c.notBefore[queue[position].Operation()])
	}
	return position, until
}

// skipsSearch reports whether a unit waits without a look at the queue, because many of its group have looked in
// vain. So a round of choices takes a bounded number of searches, however many units are idle.
func (c *controller) skipsSearch(s *sim.State, unit int) bool {
	next, queueIsTaken := c.next[unit], c.emptySearches >= mostEmptySearches
	if next == schedule.None || s.UnitsHeld() < mostEmptySearches {
		return queueIsTaken
	}
	job := s.Job(c.graph.Jobs[c.graph.Ops[c.nodes[next]].Job].Index)
	isThere := job.Status == sim.Queued && job.First+job.Step == next
	return !isThere && (queueIsTaken || !c.isStale(s))
}

// canRevise is false without the credit, and for a unit that is asked again only because the monitor wanted it.
func (c *controller) canRevise(s *sim.State, unit int) bool {
	return c.credit >= creditToBegin*c.loadWork && (c.disturbed || c.monitor.waitedAt[unit] != s.Now())
}

// hasChoice is false where a revision would seldom change what a unit does now. In a large shop the
// work is better spent on other choices.
func (c *controller) hasChoice(s *sim.State, unit int, queue []sim.Waiting) bool {
	alone := len(queue) == 1 && queue[0].Operation() == c.next[unit] && c.notBefore[c.next[unit]] == 0
	return c.revisedAt != s.Now() && (!alone || !c.window.HasRest() || c.revisedAt < 0)
}

// isStale reports whether so much has happened since the last revision that a unit might wait in vain.
func (c *controller) isStale(s *sim.State) bool {
	if !c.disturbed || c.revisedAt == s.Now() {
		return false
	}
	hours, _ := s.Problem().Shop.Hours.Shop()
	return c.sinceRevision > len(c.next)/2 || hours.OpenTime(s.Now())-hours.OpenTime(max(0, c.revisedAt)) > s.MeanTime()
}

// hasStranded reports whether an operation in a queue is meant for a unit that can no longer run it.
func (c *controller) hasStranded(s *sim.State, queue []sim.Waiting) bool {
	stranded := func(w *sim.Waiting) bool { return endIfNext(s, c.units[w.Operation()], w) >= models.Horizon }
	return c.graph.HasStops() && c.first(queue, stranded) != schedule.None
}

// hasHeldUp reports whether an operation in a queue is meant for a unit that has an overrun or, in a run that
// has departed from certain times, may come to have one.
func (c *controller) hasHeldUp(s *sim.State, queue []sim.Waiting) bool {
	heldUp := func(w *sim.Waiting) bool {
		return c.monitor.departed || overrunOn(s, c.problem, c.units[w.Operation()]) > 0
	}
	return c.first(queue, heldUp) != schedule.None
}

func (c *controller) start(s *sim.State, unit int, queue []sim.Waiting, position int) sim.Decision {
	w := &queue[position]
	number := w.Operation()
	if !c.disturbed {
		_, end := c.graph.Run(c.nodes[number], unit, s.SetupTime(unit, w), s.Now())
		c.monitor.expect(s, w.Job(), end)
	}
	if c.ranks[number] > 0 {
		c.window.Remove(c.nodes[number])
		c.adopt()
	}
	c.credit, c.sinceRevision, c.sinceFill = c.credit+c.allowance, c.sinceRevision+1, c.sinceFill+1
	return sim.Start(position)
}
