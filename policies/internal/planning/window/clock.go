package window

import (
	"slices"
	"sort"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/window/lanes"
)

// clock turns instants into the 32-bit times of lanes. It counts open time from zero, in beats of some ticks.
// It skips long gaps in which nothing can happen, so that one distant time does not make the beat coarse.
type clock struct {
	// hours are those that are cut out, or nil.
	hours *models.Hours
	zero  models.Time // in open time
	// A beat is a power of ten, so that decimal times stay exact where they can.
	beat, perBeat float64
	// From opens until closes, open time is the instant plus offset.
	opens, closes, offset models.Time
	// gaps are in order. Each keeps a margin away from any instant at which work can begin.
	gaps   []gap
	margin models.Time
}

// gap is open time that the clock skips. skipped is its length with that of all earlier gaps.
type gap struct{ from, to, skipped models.Time }

// cutOut returns the hours that all units share, if nothing goes on outside them.
func cutOut(g *schedule.Graph) *models.Hours {
	hours, common := g.Shop().Hours.Shop()
	if !common || hours.Share() == 0 {
		return nil
	}
	for op := range g.Ops {
		if step := g.Step(op); step.AtClose() != models.Pause || step.IsWait() && g.Ops[op].Time > 0 {
			return nil
		}
	}
	return hours
}

// open returns the open time at an instant.
func (c *clock) open(t models.Time) models.Time {
	if c.hours == nil || t >= models.Horizon {
		return t
	}
	if t < c.opens || t >= c.closes {
		c.opens, c.closes = c.hours.Next(t)
		c.offset = c.hours.OpenTime(c.opens) - c.opens
	}
	return max(t, c.opens) + c.offset
}

// findGaps finds those between some open times, which it sorts.
func (c *clock) findGaps(times []models.Time) {
	slices.Sort(times)
	var skipped models.Time
	for i := 1; i < len(times); i++ {
		if from, to := max(c.zero, times[i-1])+c.margin, times[i]-c.margin; from < to {
			skipped += to - from
			c.gaps = append(c.gaps, gap{from, to, skipped})
		}
	}
}

// sinceZero returns the ticks from zero to an open time, without the gaps.
func (c *clock) sinceZero(open models.Time) models.Time {
	if len(c.gaps) == 0 || open <= c.gaps[0].from {
		return open - c.zero
	}
	last := c.gaps[sort.Search(len(c.gaps), func(i int) bool { return c.gaps[i].from >= open })-1]
	return max(open, last.to) - last.skipped - c.zero
}

// span makes the beat the shortest with which some ticks fit the lanes.
func (c *clock) span(ticks float64) {
	for c.beat = 1; ticks/c.beat > lanes.Most/2; {
		c.beat *= 10
	}
	c.perBeat = 1 / c.beat
}

// length returns some ticks, which are not negative, in beats.
func (c *clock) length(ticks float64) int32 { return int32(min(ticks*c.perBeat+0.5, lanes.Most)) }

// beats is length for ticks of either sign.
func (c *clock) beats(ticks models.Time) int32 {
	if ticks < 0 {
		return -c.length(float64(-ticks))
	}
	return c.length(float64(ticks))
}

// reading returns an open time in beats from zero.
func (c *clock) reading(open models.Time) int32 { return c.beats(c.sinceZero(open)) }

// openAt is the inverse of reading.
func (c *clock) openAt(reading int32) models.Time {
	open := c.zero + models.Time(1).Scale(float64(reading)*c.beat)
	if passed := sort.Search(len(c.gaps), func(i int) bool { return c.gaps[i].to-c.gaps[i].skipped >= open }); passed > 0 {
		open += c.gaps[passed-1].skipped
	}
	return min(models.Horizon, open)
}

// stop is a time in which a unit cannot work, in the clock's open time.
type stop struct{ from, to models.Time }

// appendStops appends a unit's closings and outages that begin from one instant up to another, and
// a few closings in any case. One that never ends is taken to end at never.
func (c *clock) appendStops(stops []stop, table models.Timetable, from, until, never models.Time) []stop {
	if c.hours != nil {
		table.Hours = nil
	}
	for n := range mostStops {
		begins := table.NextStop(from)
		if begins >= models.Horizon || begins >= until && (table.Hours == nil || n >= leastClosings) {
			break
		}
		if from = table.Start(begins, models.Task{Time: 1}); from >= models.Horizon {
			return append(stops, stop{c.open(begins), max(never, c.open(begins)+1)})
		}
		if next := (stop{c.open(begins), c.open(from)}); next.to > next.from {
			stops = append(stops, next)
		}
	}
	return stops
}
