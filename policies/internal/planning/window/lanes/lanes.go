// Package lanes times and prices one order of steps in 16 futures at once.
//
// A lane is one future, and a [Row] holds one number in every lane. A step's end is the later of two
// rows plus a third, which is two vector instructions for eight lanes. Processors with AVX2 run the
// assembly, and all others the Go in portable.go. Both give the same bits.
//
// Times are whole numbers from 0 to [Most], on a clock that the caller chooses. Nothing here checks an
// index or a sum: the caller keeps rows and slots in range, and no end above Most.
package lanes

import "math"

// Width is the number of lanes.
const Width = 16

// Most bounds every end, and every target on either side, so that their differences fit 32 bits.
const Most = 1<<30 - 1

// Row is a time in each lane.
type Row [Width]int32

// Costs is a cost in each lane.
type Costs [Width]float32

// Step is work that follows the row Before, and the step before it in its Slot.
type Step struct {
	// End is the row that it writes. Family is what it leaves its slot set up for, or 0 for no change.
	End, Family  uint16
	Before, Time uint16 // rows
	Slot         uint16
	Job          uint16 // for the caller
	// Setups is where its setup times begin in [Shop.Setups]. They are by the family before.
	Setups uint32
}

// Slot is a unit, or whatever else takes one step after another.
type Slot struct {
	// End is the row at which it is free, and Family what it is set up for.
	End, Family uint16
}

// Stop is a time in which a slot cannot work. Each slot's stops are in order, and end with [NoStop].
type Stop struct{ From, To int32 }

// NoStop ends a list of stops.
var NoStop = Stop{math.MaxInt32, math.MaxInt32}

// AtStop says how a step meets a stop. It is delayed if some length, counted from its start,
// reaches into the stop.
type AtStop struct {
	// That length is fit, and the step's setup and time as far as their masks are set.
	fit, setupMask, timeMask int32
	// pauseMask is set if the work done before the stop counts.
	pauseMask int32
}

// The ways to meet a stop.
var (
	Pause    = AtStop{setupMask: -1, timeMask: -1, pauseMask: -1}
	Restart  = AtStop{setupMask: -1, timeMask: -1}
	Continue = AtStop{fit: 1}
)

// Avoid starts only if its setup and a planned time fit before a stop, and then runs to its end.
func Avoid(planned int32) AtStop { return AtStop{fit: planned, setupMask: -1} }

// Term charges for the time x by which a slot's end passes a target. Over the first Ramp of that time
// the cost rises by Rise x Ramp, and its slope grows from 0 to Slope x Ramp, which it then keeps.
type Term struct {
	Slot, Target      int32
	Ramp, Rise, Slope float32
}

// Rate charges for each unit of time before a slot's end.
type Rate struct {
	Slot int32
	Cost float32
}

// Hold is the holding cost of a step.
type Hold struct {
	// Rate is what each unit of time by which it starts later saves.
	Rate float32
	// Late is the row for its latest start, and After the row by which it must end.
	Late, After uint16
}

// Shop is what is the same in all futures.
type Shop struct {
	// Slots are as they stand before any step.
	Slots []Slot
	// Setups is empty if there are none. Otherwise every step has its list, if only of zeros.
	Setups []int32
	// Stops is empty if there are none. Otherwise Setups must not be. FirstStop is by slot, and
	// AtStop by a step's Time.
	Stops     []Stop
	FirstStop []int32
	AtStop    []AtStop

	// An order costs the largest of the Worst terms, all the Summed ones, and the Rates.
	Worst, Summed []Term
	Rates         []Rate
	// Holds is by a step's End, and empty if nothing is held. Limits then has, by slot, the row by
	// which its steps must end.
	Holds  []Hold
	Limits []uint16

	// These are by slot, for the pass under way.
	slots    []Slot
	nextStop []int32
	limits   []uint16
}

// Futures is the rows of 16 futures.
type Futures struct {
	Rows []Row
	// Setup is by a step's End: the setup that it had when it was last timed.
	Setup []int32
}

// Time writes the ends of the steps from a position on. Those before it must have theirs.
func (s *Shop) Time(f *Futures, steps []Step, from int) {
	s.slots = append(s.slots[:0], s.Slots...)
	if len(s.Stops) > 0 {
		s.nextStop = append(s.nextStop[:0], s.FirstStop...)
	}
	switch {
	case !vectors:
		s.timePortably(f, steps, from)
	case len(s.Stops) > 0:
		timeWithStops(s, f, steps, from)
	case len(s.Setups) > 0:
		timeWithSetups(s, f, steps, from)
	default:
		timePlainly(s, f, steps, from)
	}
}

// Price returns the cost of the steps that were last timed, as the sum over the lanes. Each step with a
// [Hold] starts as late as it can without delaying a limit, though here no stop is allowed for.
func (s *Shop) Price(f *Futures, steps []Step) float32 {
	var costs Costs
	if len(s.Holds) > 0 {
		s.limits = append(s.limits[:0], s.Limits...)
		if vectors {
			delay(s, f, steps, &costs)
		} else {
			s.delayPortably(f, steps, &costs, false)
		}
	}
	if vectors {
		return charge(s, f, &costs)
	}
	return s.chargePortably(f, &costs)
}

// Delay writes the latest start of each step that was last timed, and allows for stops.
func (s *Shop) Delay(f *Futures, steps []Step) {
	s.limits = append(s.limits[:0], s.Limits...)
	s.delayPortably(f, steps, new(Costs), len(s.Stops) > 0)
}
