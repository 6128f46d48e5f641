package sim

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/shopsim/shopsim/models"
)

// ErrCannotFinish marks a run that was stopped because of the shop and its disturbances, where
// other errors are the controller's fault.
var ErrCannotFinish = errors.New("the shop cannot finish")

const (
	// The context and the watchdog are looked at after so many instants.
	instantsPerCheck = 32
	// mostIdleRounds is how many instants may pass without any operation being completed.
	mostIdleRounds = 2_000_000
	// leastPatience is how many jobs may arrive after the last measured one, at least.
	leastPatience = 1_000_000
)

// watchdog ends a run that events keep alive but that gets nowhere.
type watchdog struct {
	instants, operations, idleRounds int
}

// isDue counts an instant, and reports whether it is time for a check.
func (w *watchdog) isDue() bool {
	w.instants++
	return w.instants%instantsPerCheck == 0
}

func (f *Floor) watch() {
	if f.err == nil {
		f.err = cmp.Or(f.state.ctx.Err(), f.watchdog.check(f))
	}
}

func (w *watchdog) check(f *Floor) error {
	w.idleRounds += instantsPerCheck
	if f.operations != w.operations {
		w.operations, w.idleRounds = f.operations, 0
	}
	if w.idleRounds > mostIdleRounds {
		return f.stuck(fmt.Sprintf("%d events have passed without an operation ending", mostIdleRounds))
	}
	if a := f.arrivals.model; a != nil {
		if late := f.arrivals.arrived - a.Warmup - a.Measured; late > max(leastPatience, a.Measured) {
			return f.stuck(fmt.Sprintf("%d later jobs have arrived, and a measured one is still not done", late))
		}
	}
	return nil
}

// stuck looks for the reason why a run makes no progress.
func (f *Floor) stuck(symptom string) error {
	s := &f.state
	for number, u := range s.units {
		switch {
		case u.job == idle:
		case u.lostAttempt > 0:
			return fmt.Errorf("%w: an operation on %s restarts after each interruption and never gets through (%s)",
				ErrCannotFinish, f.unitName(number), symptom)
		case s.tables[number].Hours.Share() == 0:
			return fmt.Errorf("%w: the last shift of %s ends before its operation does", ErrCannotFinish, f.unitName(number))
		case u.down && f.neverUp(number):
			return fmt.Errorf("%w: %s holds an operation and is never up again", ErrCannotFinish, f.unitName(number))
		}
	}
	for number, m := range s.machines {
		dead := len(m.queue) > 0
		for u := m.first; u < m.last && dead; u++ {
			dead = (s.units[u].down || s.units[u].timed) && f.neverUp(int(u))
		}
		if dead && s.Hours(number).Share() > 0 {
			return fmt.Errorf("%w: machine %q is never up", ErrCannotFinish, s.problem.Shop.Machines[number].Name)
		}
	}
	for number, u := range s.units {
		if u.job != idle && f.arrivals.model == nil {
			return fmt.Errorf("%w: an operation on %s does not end (%s)", ErrCannotFinish, f.unitName(number), symptom)
		}
	}
	for number, m := range s.machines {
		if i := slices.IndexFunc(m.queue, func(w Waiting) bool { return f.fitsNoShift(&m, &w) }); i >= 0 {
			return fmt.Errorf("%w: an operation of length %v must avoid closing, and fits in no shift of machine %q",
				ErrCannotFinish, m.queue[i].time, s.problem.Shop.Machines[number].Name)
		}
		if len(m.queue) > 0 && s.Hours(number).Share() == 0 {
			return fmt.Errorf("%w: the shifts of machine %q are too few for its work", ErrCannotFinish, s.problem.Shop.Machines[number].Name)
		}
	}
	if err := f.stranded(); err != nil {
		return err
	}
	for number, m := range s.machines {
		if len(m.queue) > 0 {
			return fmt.Errorf("deadlock: the policy leaves operations waiting at machine %q (%s)",
				s.problem.Shop.Machines[number].Name, symptom)
		}
	}
	if len(s.unreleased) > 0 && s.unreleased.next() > s.jobs[s.unreleased[0].job].Release {
		return fmt.Errorf("deadlock: the policy does not release a job (%s)", symptom)
	}
	return fmt.Errorf("%w: %s", ErrCannotFinish, symptom)
}

// stranded looks for a unit that can no longer run an operation which waits for its machine, where other
// units could. A fixed sequence waits there for ever, and its other units then look like a deadlock.
func (f *Floor) stranded() error {
	s := &f.state
	for number, u := range s.units {
		m, table := &s.machines[u.machine], &s.tables[number]
		neverEnds := func(w Waiting) bool {
			task := s.task(number, &w)
			return table.Finish(table.Start(s.now, task), task) >= models.Horizon
		}
		if len(m.queue) > 0 && u.down && f.neverUp(number) || slices.ContainsFunc(m.queue, neverEnds) {
			return fmt.Errorf("%w: %s can no longer run an operation that waits, and the policy gives it to no other unit",
				ErrCannotFinish, f.unitName(number))
		}
	}
	return nil
}

func (f *Floor) fitsNoShift(m *machine, w *Waiting) bool {
	s := &f.state
	for u := int(m.first); u < int(m.last); u++ {
		if s.ops[w.op].AtClose() != models.Avoid || w.time+s.SetupTime(u, w) <= s.tables[u].Hours.LongestShift() {
			return false
		}
	}
	return true
}

func (f *Floor) neverUp(number int) bool {
	t := max(f.state.now, f.downtime.failures[number].repairEnd)
	// Announced and unannounced outages may take turns in keeping the unit down.
	for range 1000 {
		up := f.state.tables[number].Start(f.downtime.unannounced[number].Up(t), models.Task{Time: 1})
		if up == t || up >= models.Horizon {
			return up >= models.Horizon
		}
		t = up
	}
	return true
}

func (f *Floor) unitName(number int) string {
	s := &f.state
	index := s.units[number].machine
	m := s.problem.Shop.Machines[index]
	if m.Units == 1 {
		return fmt.Sprintf("machine %q", m.Name)
	}
	return fmt.Sprintf("unit %d of machine %q", number-int(s.machines[index].first)+1, m.Name)
}

func (f *Floor) illegal(number int, what string) {
	if f.err == nil {
		f.err = fmt.Errorf("illegal decision: on %s the policy %s", f.unitName(number), what)
	}
}

// explain turns a controller's panic into an error, and adds the time to any error.
func (f *Floor) explain(err *error) {
	switch cause := recover().(type) {
	case nil:
	case runtime.Error:
		*err = fmt.Errorf("the policy panicked: %w", cause)
	case error: // a controller's way to give up
		*err = fmt.Errorf("the policy failed: %w", cause)
	default:
		*err = fmt.Errorf("the policy panicked: %v", cause)
	}
	if *err != nil {
		*err = fmt.Errorf("at time %v: %w", f.state.now, *err)
		f.state.totals = models.Totals{}
	}
}
