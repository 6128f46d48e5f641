package policies_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/testing/plantest"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// All times are whole, so the schedule can be gone through hour by hour.
func TestEachUnitsAccountsAddUpToItsSchedule(t *testing.T) {
	shoptest.Property(t, func(t *rapid.T) {
		problem := furnished(t)
		for m := range problem.Failures {
			if !problem.Failures[m].Restart && rapid.Bool().Draw(t, "fails") {
				problem.Failures[m] = plantest.Clockwork(rapid.IntRange(1, 9).Draw(t, "up"), 2)
				problem.Failures[m].BusyClock, problem.Failures[m].RepairWhenClosed = rapid.Bool().Draw(t, "busy clock"), rapid.Bool().Draw(t, "when closed")
			}
		}
		floor := shoptest.Run(t, problem, sim.Options{}, watching{}, sim.Sample(1))
		s, schedule, unit := floor.State(), floor.Schedule(), 0
		for m, machine := range problem.Shop.Machines {
			for within := range machine.Units {
				var busy, down models.Time
				for hour := models.Time(0); hour < s.Now(); hour += models.TimeUnit {
					switch {
					case !shoptest.IsOpen(problem.Shop, m, within, hour):
					case slices.ContainsFunc(schedule.Downtimes, func(d models.Downtime) bool { return d.Unit == unit && d.Start <= hour && hour < d.End }):
						down += models.TimeUnit
					case slices.ContainsFunc(schedule.Operations, func(e models.Execution) bool { return e.Unit == unit && e.Start <= hour && hour < e.End }):
						busy += models.TimeUnit
					}
				}
				if got := s.Unit(unit); got.Busy != busy || got.Downtime != down {
					t.Fatalf("unit %d is %+v, but worked %v and was down for %v", unit, got, busy, down)
				}
				unit++
			}
			started, waited, setups := 0, 0.0, 0.0
			for _, e := range schedule.Operations {
				if e.Machine == m && (e.Step > 0 || !problem.Shop.Jobs[e.Job].Running) {
					started, waited, setups = started+1, waited+float64(e.Start-e.Ready), setups+float64(e.Setup)
				}
			}
			if count, ticks := s.Waited(m); count != started || ticks != waited || s.SetupsBegun(m) != setups {
				t.Fatalf("machine %d started %d after %v ticks and with %v of setups, want %d, %v and %v", m, count, ticks, s.SetupsBegun(m), started, waited, setups)
			}
		}
	})
}
