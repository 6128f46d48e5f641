package robust

import (
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/dispatch"
	"github.com/shopsim/shopsim/policies/internal/schedule"
	"github.com/shopsim/shopsim/policies/internal/trial"
	"github.com/shopsim/shopsim/policies/internal/window"
	"github.com/shopsim/shopsim/sim"
)

// controller runs a static shop. Each unit keeps to its sequence in a window, which is revised over
// fresh futures before a choice.
type controller struct {
	priorities
	graph   *schedule.Graph
	window  *window.Window
	present present
	// The window is filled from the lookahead or, if nothing is left to chance, from the plan.
	lookahead lookahead
	plan      window.Backlog
	disturbed bool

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
	// These count the operations that have started since the last revision, and since the window was filled.
	sinceRevision, sinceFill int
}

func newController(problem *sim.Problem, g *schedule.Graph, rule dispatch.Policy, plan []window.Booking, allowance float64) *controller {
	operations := problem.Shop.Operations()
	c := &controller{
		priorities: priorities{Rule: rule.Rule.For(problem), release: rule.Release, ranks: make([]int, operations), units: make([]int, operations)},
		graph:      g, present: present{state: sim.InitialState(problem), graph: g, problem: problem, ends: map[int][]models.Time{}},
		plan: window.Backlog{Later: plan}, disturbed: trial.Disturbed(problem),
		nodes: g.Nodes(nil), notBefore: make([]models.Time, operations), next: make([]int, len(g.Free)),
		allowance: allowance, credit: firstAllowances * allowance, revisedAt: -1,
	}
	c.lookahead = lookahead{priorities: &c.priorities, nodes: c.nodes}
	sampled, blocks := problem, blocksFor(g, allowance)
	if !c.disturbed {
		sampled, blocks = nil, 1
	}
	c.window, c.loadWork = window.New(g, &c.present, sampled, blocks), window.LoadWork(windowSize(g), blocks)
	c.window.Revised = true
	c.window.Fill(c.plan.Next(c.window))
	if g.HasInventory() {
		c.credit = max(c.credit, creditToBegin*c.loadWork) // the first revision sets the start times
	}
	c.adopt()
	return c
}

// adopt puts the window's tasks in force.
func (c *controller) adopt() {
	for unit := range c.next {
		c.next[unit] = schedule.None
	}
	for _, number := range c.ranked {
		c.ranks[number] = 0
	}
	c.ranked = c.ranked[:0]
	for at, t := range slices.Backward(c.window.Tasks) {
		if number := c.graph.Ops[t.Op].Number; t.Unit != schedule.None {
			c.ranks[number], c.units[number], c.next[t.Unit] = at+1, t.Unit, number
			c.ranked = append(c.ranked, number)
		}
	}
}

func (c *controller) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	c.present.state = s
	c.fillIfDue(s)
	// A unit that the window gives nothing to do may have work beyond it.
	outsider, until := schedule.None, models.Never
	if c.firstOn(unit, queue) == schedule.None {
		outsider, until = c.byRule(s, unit, queue)
	}
	if c.credit >= creditToBegin*c.loadWork && (outsider != schedule.None || c.hasChoice(s, unit, queue)) {
		c.revise(s, unit, queue, outsider)
	}
	position, stale := dispatch.Position(queue, c.next[unit]), c.isStale(s)
	if stale || c.next[unit] == schedule.None && outsider != schedule.None || c.hasStranded(s, queue) {
		position, until = c.pick(s, unit, queue)
	}
	switch {
	case position == schedule.None:
	case c.notBefore[queue[position].Operation()] > s.Now():
		until = min(until, c.notBefore[queue[position].Operation()])
	default:
		return c.start(queue, position)
	}
	if c.disturbed && !stale {
		// That nothing happens is news too. Each look comes later than the last, so that a long wait takes few.
		until = min(until, s.Now()+max(1, s.MeanTime().Scale(patience), (s.Now()-s.Unit(unit).Since)/2))
	}
	return sim.WaitUntil(until)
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

func (c *controller) start(queue []sim.Waiting, position int) sim.Decision {
	if number := queue[position].Operation(); c.ranks[number] > 0 {
		c.window.Remove(c.nodes[number])
		c.adopt()
	}
	c.credit, c.sinceRevision, c.sinceFill = c.credit+c.allowance, c.sinceRevision+1, c.sinceFill+1
	return sim.Start(position)
}

// fillIfDue fills the window when a part of it has started. A plan costs little to fill it from, and
// the lookahead must be paid for.
func (c *controller) fillIfDue(s *sim.State) {
	w := c.window
	if !w.HasRest() || c.sinceFill*fillsPerWindow < w.Size || c.disturbed && c.credit < creditToBegin*c.loadWork {
		return
	}
	w.Work, c.sinceFill = 0, 0
	w.DropStarted()
	if c.disturbed {
		w.Fill(c.lookahead.run(s, w.Reach()))
		c.credit -= lookaheadWork(c.graph, len(c.lookahead.bookings), c.lookahead.scanned)
	} else {
		w.Fill(c.plan.Next(w))
	}
	c.credit -= w.Work
	c.adopt()
}

// revise anneals the window, with one more operation of a queue if outsider is not None. It spends
// only a share of the credit, since more choices may come before the next allowance.
func (c *controller) revise(s *sim.State, unit int, queue []sim.Waiting, outsider int) {
	w := c.window
	w.DropStarted()
	if outsider != schedule.None {
		w.Admit(window.Task{Op: c.nodes[queue[outsider].Operation()], Unit: unit})
	}
	c.present.forget()
	w.Work = 0
	w.Load(sim.Seed(s.Rand().Uint64()))
	w.Work += workToDraw * float64(c.present.draws)
	c.loadWork = w.Work
	size := leastSize + float64(len(w.Tasks))
	w.Anneal(s.Context(), min(c.credit*revisionShare-c.loadWork, revisionLength*size*size*size), revisionHot, revisionCold)
	endRunWithContext(s)
	for i := range queue[:min(len(queue), mostTriedFirst)] {
		w.TryFirst(window.Task{Op: c.nodes[queue[i].Operation()], Unit: unit})
	}
	for i, start := range w.NotBefore() {
		if t := w.Tasks[i]; t.Unit != schedule.None {
			c.notBefore[c.graph.Ops[t.Op].Number] = start
		}
	}
	c.adopt()
	c.credit, c.revisedAt, c.sinceRevision = c.credit-w.Work, s.Now(), 0
}

// endRunWithContext ends a run whose context has ended, so that no decision rests on work cut short.
func endRunWithContext(s *sim.State) {
	if err := s.Context().Err(); err != nil {
		panic(err)
	}
}
