package protocol

import (
	"cmp"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// byRank returns the positions in a queue in the order that messages have. A program that takes the
// first of equals then breaks ties as the rules do.
func byRank(order []int, queue []sim.Waiting) []int {
	for i := range queue {
		order = append(order, i)
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(queue[a].Rank(), queue[b].Rank()) })
	return order
}

// writeQueue lists operations with the setups that a unit would need.
func (c *Controller) writeQueue(w *writer, key string, s *sim.State, unit int, queue []sim.Waiting, order []int) {
	w.open(key, '[')
	for _, i := range order {
		waiting, job := &queue[i], s.Job(queue[i].Job())
		step, nextWork := waiting.Operation()-job.First, models.Time(0)
		if later := job.Operations[step+1:]; len(later) > 0 && !later[0].IsWait() {
			nextWork = s.QueueWork(later[0].Machine())
		}
		w.open("", '{')
		w.whole("job", c.jobs.number(waiting.Job()))
		w.whole("operation", step)
		w.time("time", waiting.Time())
		w.time("work_left", waiting.Left())
		w.time("due", waiting.Due())
		w.time("open_due", waiting.OpenDue())
		w.number("weight", waiting.Weight())
		w.time("ready", waiting.Ready())
		w.whole("rank", waiting.Rank())
		w.time("setup", s.SetupTime(unit, waiting))
		w.time("next_work", nextWork)
		w.close("}")
	}
	w.close("]")
}

// A program that only ever waits would take many minutes to reach the floor's own limit.
const mostWaits, mostWaitsForEachUnit = 50_000, 1000

// Choose implements [sim.Controller].
func (c *Controller) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	machine := s.MachineOf(unit)
	c.history.addRouted(models.Never)
	c.order = byRank(c.order[:0], queue)
	w := c.begin(s, "choose")
	w.time("open_now", s.OpenNow(machine))
	w.whole("machine", machine)
	w.whole("unit", unit-c.firstUnits[machine])
	w.whole("units_held", s.UnitsHeld())
	w.whole("units_working", c.working)
	writeLoad(w, s, machine)
	c.writeQueue(w, "queue", s, unit, queue, c.order)
	a := c.await(s)
	starts, waits := a.fields["start"] != nil, a.fields["wait"] != nil
	if starts == waits {
		giveUpOn(c.conversation.refuse(a, `"choose" takes either {"start": POSITION} or {"wait": TIME}`))
	}
	if starts {
		chosen := c.order[c.readPosition(a, "start", "queue", len(queue))]
		c.working, c.waits = c.working+1, 0
		c.Ledger.Start(s, queue[chosen].Job())
		return sim.Start(chosen)
	}
	until := c.readTime(s, a, "wait", models.Never)
	if c.waits++; until < s.Now() {
		giveUpOn(c.conversation.refuse(a, `that time is past: "wait" takes the time to wait until, not a length`))
	} else if c.waits > mostWaits+mostWaitsForEachUnit*s.Units() {
		giveUpOn(c.conversation.refuse(a, "it has now waited %d times without any operation starting or ending", c.waits))
	}
	return sim.WaitUntil(until)
}

func writeLoad(w *writer, s *sim.State, machine int) {
	w.whole("queue_length", len(s.Queue(machine)))
	w.time("queue_work", s.QueueWork(machine))
}

// Route implements [sim.Router].
func (c routingController) Route(s *sim.State, index int, op models.Operation) int {
	w := c.begin(s, Route)
	w.whole("job", c.jobs.number(index))
	w.whole("operation", s.Job(index).Step)
	w.open("options", '[')
	for i := range op.Options() {
		machine, free := op.Option(i).Machine, models.Never
		for unit := c.firstUnits[machine]; unit < c.firstUnits[machine+1]; unit++ {
			free = min(free, s.FreeAt(unit))
		}
		w.open("", '{')
		w.whole("machine", machine)
		w.time("time", op.Option(i).Time)
		writeLoad(w, s, machine)
		w.time("free_at", free)
		w.close("}")
	}
	w.close("]")
	return c.readPosition(c.await(s), Route, "options", op.Options())
}

// Release implements [sim.Releaser]. It is also how the controller hears of a dynamic shop's jobs.
func (c *Controller) Release(s *sim.State, index int) models.Time {
	if s.Problem().Shop.Arrivals != nil {
		c.announce(s, index)
	}
	if !c.Has(Release) {
		return 0
	}
	c.begin(s, Release).whole("job", c.jobs.number(index))
	return c.readTime(s, c.await(s), Release, 0)
}
