package robust

import (
	"cmp"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/heap"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/sim"
)

// monitor notices when a run departs from its planned times, in a problem that leaves nothing to chance.
// That takes an unannounced outage, or an actual time.
type monitor struct {
	departed bool
	// ends has, by job, the planned end of its step under way, or Never.
	ends      []models.Time
	deadlines heap.Heap[deadline]

	// waitedAt is, by unit, when it last chose to wait.
	waitedAt []models.Time
	// roundAt is when the units were last asked to choose again, and changed says that a start or a revision came since.
	roundAt models.Time
	changed bool
}

// deadline is the instant at which a job's step is overdue, unless it has ended.
type deadline struct {
	at        models.Time
	job, step int
}

// newMonitor returns one for a run that begins in a state.
func newMonitor(s *sim.State, g *schedule.Graph) monitor {
	m := monitor{ends: slices.Repeat([]models.Time{models.Never}, s.Jobs()), waitedAt: slices.Repeat([]models.Time{-1}, s.Units()), roundAt: -1}
	m.deadlines.Compare = func(a, b deadline) int { return cmp.Compare(a.at, b.at) }
	for index := range s.Jobs() {
		if job := s.Job(index); job.Status == sim.Started {
			m.expect(s, index, g.Free[job.Unit])
		}
		m.expectWait(s, index)
	}
	return m
}

// expect notes the planned end of a job's step. One of length zero has a tick to end in.
func (m *monitor) expect(s *sim.State, job int, end models.Time) {
	m.ends[job], m.changed = end, true
	m.deadlines.Add(deadline{max(end, s.Now()+1), job, s.Job(job).Step})
}

func (m *monitor) expectWait(s *sim.State, job int) {
	if m.ends[job] == models.Never && s.Job(job).Status == sim.Delayed {
		m.expect(s, job, s.WaitEnd(job))
	}
}

func (m *monitor) observe(s *sim.State, events []sim.Event) {
	for _, e := range events {
		switch e.Kind {
		case sim.Failure:
			m.departed = true
		case sim.Completion, sim.WaitEnd:
			m.departed = m.departed || m.ends[e.Job] != s.Now() && m.ends[e.Job] != models.Never
			m.ends[e.Job] = models.Never
		case sim.Arrival, sim.Repair:
		}
	}
	for _, e := range events {
		if e.Kind != sim.Failure && e.Kind != sim.Repair {
			m.expectWait(s, e.Job)
		}
	}
}

// hasDeparted reports whether anything so far has gone otherwise than planned.
func (m *monitor) hasDeparted(s *sim.State) bool {
	m.departed = m.departed || m.nextDeadline(s) <= s.Now()
	return m.departed
}

func (m *monitor) nextDeadline(s *sim.State) models.Time {
	for ; len(m.deadlines.Items) > 0; m.deadlines.Take() {
		if next := m.deadlines.Items[0]; s.Job(next.job).Step == next.step {
			return next.at
		}
	}
	return models.Never
}

// wait returns when a unit that waits must look again. That is at the next planned end, since an overrun is no
// event. But first it is now: the units after it may yet start a step, or revise its sequence.
func (m *monitor) wait(s *sim.State, unit int) (until models.Time) {
	m.waitedAt[unit] = s.Now()
	if m.roundAt == s.Now() && !m.changed {
		return m.nextDeadline(s)
	}
	m.roundAt, m.changed = s.Now(), false
	return s.Now()
}
