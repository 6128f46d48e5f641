package sim

import "github.com/shopsim/shopsim/models"

// releases let known jobs into the shop: at their dates, or later if the controller is a [Releaser].
type releases struct {
	floor    *Floor
	releaser Releaser
}

func (r *releases) begin(p *points) {
	r.releaser, _ = r.floor.controller.(Releaser)
	r.floor.state.unreleased = r.floor.state.unreleased[:0]
	if r.releaser != nil || len(r.floor.state.jobs) > 0 { // else each job enters as it arrives
		p.timers.add(r)
	}
}

// plan sets when a job enters that waits for no other.
func (r *releases) plan(index int32) {
	s := &r.floor.state
	entry := max(s.now, s.jobs[index].Release)
	if r.releaser != nil {
		entry = max(entry, min(r.releaser.Release(s, int(index)), models.Never))
	}
	s.jobs[index].entry = entry
	s.unreleased.push(timedJob{entry, index})
}

func (r *releases) next() models.Time { return r.floor.state.unreleased.next() }

func (r *releases) fire() {
	for r.next() == r.floor.state.now {
		r.enter(r.floor.state.unreleased.pop())
	}
}

func (r *releases) enter(index int32) {
	f := r.floor
	j := &f.state.jobs[index]
	j.readyAt, j.Start = f.state.now, f.state.now // the start stands for a job without operations
	f.events.note(Arrival, int(index), idle)
	f.ready(j, index)
}
