package protocol

import (
	"encoding/json"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

type event struct {
	kind string
	at   models.Time
	// Those that do not apply are none.
	job, operation, machine, unit int
	description                   json.RawMessage
}

const none = -1

func (e *event) write(w *writer) {
	w.open("", '{')
	w.word("event", e.kind)
	w.time("at", e.at)
	for i, number := range [...]int{e.job, e.operation, e.machine, e.unit} {
		if number != none {
			w.whole([...]string{"job", "operation", "machine", "unit"}[i], number)
		}
	}
	if e.description != nil {
		w.key("description")
		*w = append(*w, e.description...)
	}
	w.close("}")
}

// history collects the events that the program has not been told.
type history struct {
	events []event
	// The floor routes an operation before it tells what made it ready, so those events wait here.
	routed []event
}

// addRouted lets the waiting events from before an instant follow the others.
func (h *history) addRouted(before models.Time) {
	count := 0
	for count < len(h.routed) && h.routed[count].at < before {
		count++
	}
	h.events, h.routed = append(h.events, h.routed[:count]...), slices.Delete(h.routed, 0, count)
}

// write tells the events, and forgets them.
func (h *history) write(w *writer) {
	w.open("events", '[')
	for i := range h.events {
		h.events[i].write(w)
	}
	w.close("]")
	h.events = h.events[:0]
}

// roster keeps the numbers by which the program knows jobs. The floor uses the index of a finished job again.
type roster struct {
	byIndex []rosterEntry
	// indexes are those of the jobs present in a dynamic shop, by number.
	indexes map[int]int
	known   int
}

type rosterEntry struct {
	number int
	// step is the one that ends next. Several can end in one instant, so the state does not tell.
	step int
}

func newRoster(shop *models.Shop) roster {
	r := roster{byIndex: make([]rosterEntry, len(shop.Jobs)), known: len(shop.Jobs)}
	for index := range r.byIndex {
		r.byIndex[index].number = index
	}
	if shop.Arrivals != nil {
		r.indexes = map[int]int{}
	}
	return r
}

// add gives a job that has just arrived the next number.
func (r *roster) add(index int) {
	if index == len(r.byIndex) {
		r.byIndex = append(r.byIndex, rosterEntry{})
	} else {
		delete(r.indexes, r.byIndex[index].number)
	}
	r.byIndex[index], r.indexes[r.known] = rosterEntry{number: r.known}, index
	r.known++
}

func (r *roster) number(index int) int { return r.byIndex[index].number }

// index returns a known job's, unless a later job has taken it.
func (r *roster) index(number int) (index int, kept bool) {
	if r.indexes == nil {
		return number, true
	}
	index, kept = r.indexes[number]
	return index, kept
}

// Key implements [sim.Keyer], to hear which queues an operation with several machines joins.
func (c *Controller) Key(s *sim.State, w *sim.Waiting) float64 {
	if job := s.Job(w.Job()); job.Operations[job.Step].Options() > 1 {
		c.history.routed = append(c.history.routed, event{"routed", s.Now(), c.jobs.number(w.Job()), job.Step, w.Machine(), none, nil})
	}
	return 0
}

// Observe implements [sim.Observer].
func (c *Controller) Observe(s *sim.State, events []sim.Event) {
	c.history.addRouted(s.Now())
	for _, e := range events {
		told := event{eventNames[e.Kind], s.Now(), none, none, none, none, nil}
		if e.Unit >= 0 {
			told.machine = s.MachineOf(e.Unit)
			told.unit = e.Unit - c.firstUnits[told.machine]
		}
		if e.Job >= 0 {
			entry := &c.jobs.byIndex[e.Job]
			if told.job = entry.number; e.Kind != sim.Arrival {
				told.operation, c.waits = entry.step, 0
				entry.step++
			}
			c.Ledger.Update(s, e.Job)
		}
		if e.Kind == sim.Completion {
			c.working--
		}
		c.history.events = append(c.history.events, told)
	}
	c.history.addRouted(models.Never)
}

// announce tells of a job that has just come to a dynamic shop.
func (c *Controller) announce(s *sim.State, index int) {
	c.jobs.add(index)
	arrived, number := s.Job(index), c.jobs.number(index)
	c.Ledger.Arrive(s, index, number)
	description := describeJob(models.Job{
		Name: models.JobName(number), Release: arrived.Release, Due: arrived.Due, Weight: arrived.Weight, Operations: arrived.Operations,
	})
	c.history.addRouted(s.Now())
	c.history.events = append(c.history.events, event{"new_job", s.Now(), number, none, none, none, description})
}
