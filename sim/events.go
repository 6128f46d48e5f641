package sim

// events tells a controller that is an [Observer] what has happened in an instant.
type events struct {
	floor    *Floor
	observer Observer
	pending  []Event
}

func (e *events) begin(p *points) {
	e.observer, _ = e.floor.controller.(Observer)
	e.pending = e.pending[:0]
	if e.observer != nil {
		p.worked.add(e)
		p.settled.add(e)
	}
}

func (e *events) note(kind EventKind, job, unit int) {
	if e.observer != nil {
		e.pending = append(e.pending, Event{kind, job, unit})
	}
}

func (e *events) worked(c *clock) { e.note(Completion, int(c.unit.job), c.number) }

func (e *events) settled() {
	if len(e.pending) > 0 {
		e.observer.Observe(&e.floor.state, e.pending)
		e.pending = e.pending[:0]
	}
	e.floor.arrivals.reuseVacated()
}
