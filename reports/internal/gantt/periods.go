package gantt

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/results"
)

// periods divide the part of an operation that is in the window.
type periods struct {
	working, paused results.Stretches
	setup           results.Stretches // a part of working
}

// periodsOf follows the floor: work stops while the unit is down and, unless it is unattended,
// while the unit is closed. After a stop it goes on only when the unit is open.
func (s *selection) periodsOf(o results.TraceOperation) periods {
	whole, closed := results.Stretch{Start: o.Start, End: min(o.End, s.window.End)}, s.trace.ClosedTime(o.Unit)
	var working, setup results.Stretches
	var setUp models.Time
	for _, up := range s.down[o.Unit].Gaps(whole) {
		if o.Lost > 0 && setUp < o.Setup {
			setUp = 0 // a restart undoes a setup that it interrupts
		}
		open := closed.Gaps(up)
		switch {
		case o.Unattended && up.Start == o.Start:
			open = results.Stretches{up}
		case o.Unattended && len(open) > 0:
			open = results.Stretches{{Start: open[0].Start, End: up.End}}
		}
		for _, period := range open {
			if part := min(o.Setup-setUp, length(period)); part > 0 {
				setup, setUp = append(setup, results.Stretch{Start: period.Start, End: period.Start + part}), setUp+part
			}
		}
		working = append(working, open...)
	}
	return periods{within(working, s.window), working.Gaps(clip(whole, s.window)), within(setup, s.window)}
}
