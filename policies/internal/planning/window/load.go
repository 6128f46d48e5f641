package window

import (
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/buffer"
	"github.com/shopsim/shopsim/policies/internal/planning/duration"
	"github.com/shopsim/shopsim/policies/internal/planning/schedule"
	"github.com/shopsim/shopsim/policies/internal/planning/window/lanes"
	"github.com/shopsim/shopsim/sim"
)

// loader holds a model's times in ticks, until the clock is known.
type loader struct {
	// instants has the futures of each unit, and then of each job, in open time.
	instants []models.Time
	strata   []*duration.Strata // by option
	ends     []models.Time      // by row
	stops    []stop
	// stopsOf is, by unit, a stretch of stops.
	stopsOf [][2]int
	// totalWork is the most that all steps can take, one after another.
	totalWork float64
	worst     []worstTerm
	// landmarks are the open times between which the clock may have gaps.
	landmarks []models.Time
}

// Load draws new futures, and prices the tasks in them. It must be called after any change to the tasks.
func (w *Window) Load(seed sim.Seed) {
	w.random = random(seed)
	w.build()
	l := &w.loader
	latest := w.readOrigin()
	work := w.readTimes()
	until := w.horizon(latest)
	never := min(models.Horizon, max(latest, w.clock.open(until))+work.Scale(neverFactor))
	for i, t := range l.instants {
		if t >= models.Horizon {
			l.instants[i], latest = never, never
		}
	}
	latest = max(latest, w.readStops(until, never))
	w.setClock(latest)
	w.addHolds()
	for b := range w.blocks {
		f := &w.blocks[b]
		f.Rows, f.Setup, f.stale = buffer.Resized(f.Rows, w.rows), buffer.Resized(f.Setup, len(w.steps)+1), 0
		f.Rows[0] = lanes.Row{}
		clear(f.Setup)
	}
	w.writeOrigin()
	w.writeTimes()
	w.writeStops()
	w.writeSetups()
	w.writeLimits()
	w.addTerms()
	w.begin()
	w.Work += workToLoad*float64(len(w.steps)+len(w.units)) + workToSample*float64(w.rows*len(w.blocks)) + float64(len(w.choices)+len(w.shop.Setups))
	w.Work += workToFindSetup * float64(max(0, len(w.shop.Setups)-quickSetups))
}

// readOrigin reads when units and jobs are free, and sets the clock's zero. It returns the latest such time.
func (w *Window) readOrigin() (latest models.Time) {
	l, futures := &w.loader, w.Futures()
	l.instants = buffer.Resized(l.instants, futures*(len(w.units)+len(w.jobs)))
	for i := range w.units {
		w.units[i].family = w.origin.Free(w.units[i].number, l.instants[i*futures:][:futures])
	}
	ofJobs := l.instants[len(w.units)*futures:]
	for j := range w.jobs {
		w.origin.Ready(w.jobs[j].index, ofJobs[j*futures:][:futures])
	}
	for i, t := range l.instants {
		if l.instants[i] = w.clock.open(t); t < models.Horizon {
			latest = max(latest, l.instants[i])
		}
	}
	w.clock.zero = latest
	for _, t := range ofJobs {
		w.clock.zero = min(w.clock.zero, t)
	}
	return latest
}

// readTimes finds each option's times, and returns the most that all steps can take one after another.
func (w *Window) readTimes() models.Time {
	l, g := &w.loader, w.graph
	l.strata, w.loader.totalWork = l.strata[:0], 1
	longest := 0.0
	for _, o := range w.options {
		time := float64(g.Options(o.op)[o.position].Time)
		if w.sampler.problem != nil {
			strata := w.sampler.strata(g.Step(o.op).On(o.position))
			l.strata, time = append(l.strata, strata), strata.Longest()
		}
		if o.position == 0 {
			w.loader.totalWork, longest = w.loader.totalWork+float64(w.longestSetup), 0
		}
		w.loader.totalWork, longest = w.loader.totalWork+max(0, time-longest), max(longest, time)
	}
	return models.Time(1).Scale(w.loader.totalWork)
}

// horizon returns the instant up to which stops are listed. It is well after the tasks would end as
// planned, from some open time on.
func (w *Window) horizon(from models.Time) models.Time {
	g, l := w.graph, &w.loader
	if from = w.clock.hours.Reach(from); !w.hasStops {
		return from
	}
	l.ends = buffer.Resized(l.ends, w.rows)
	Fill(l.ends, from)
	last, slots := from, slices.Clone(w.shop.Slots)
	for _, step := range w.steps {
		end := max(l.ends[step.Before], l.ends[slots[step.Slot].End])
		if op := w.ops[step.End]; op != schedule.None {
			if _, timed := g.Run(op, w.unitOf(step), 0, end+w.longestSetup); timed < models.Horizon {
				end = timed
			}
		}
		l.ends[step.End], slots[step.Slot].End, last = end, step.End, max(last, end)
	}
	w.Work += workToListStop * float64(len(w.steps))
	return min(models.Horizon, from+(last-from).Scale(horizonFactor))
}

// readStops lists the units' stops, and returns when the last ends.
func (w *Window) readStops(until, never models.Time) (latest models.Time) {
	l, g := &w.loader, w.graph
	l.stops, l.stopsOf = l.stops[:0], l.stopsOf[:0]
	for i := 0; w.hasStops && i < len(w.units); i++ {
		if i > 0 && g.SameTimetable(w.units[i].number, w.units[i-1].number) {
			l.stopsOf = append(l.stopsOf, l.stopsOf[i-1])
			continue
		}
		first := len(l.stops)
		l.stops = w.clock.appendStops(l.stops, *g.Timetable(w.units[i].number), w.clock.hours.Leave(w.clock.zero), until, never)
		l.stopsOf = append(l.stopsOf, [2]int{first, len(l.stops)})
	}
	for _, s := range l.stops {
		latest = max(latest, s.to)
	}
	w.extraStops = w.countExtraStops()
	w.Work += workToListStop * (float64(len(l.stops)) + w.extraStops*float64(len(w.steps)))
	return latest
}

// countExtraStops estimates how many stops a step crosses beyond usualStops, on the unit where they are densest.
func (w *Window) countExtraStops() (extra float64) {
	for _, stretch := range w.loader.stopsOf {
		if stops := w.loader.stops[stretch[0]:stretch[1]]; len(stops) > usualStops {
			span := float64(stops[len(stops)-1].to - stops[0].from)
			extra = max(extra, float64(len(stops))*min(1, w.meanTime/span)-usualStops)
		}
	}
	return extra
}

// setClock fits the clock to the origin and the stops, which end at some open time, and to the work after them.
func (w *Window) setClock(latest models.Time) {
	l, c := &w.loader, &w.clock
	c.gaps, c.margin = c.gaps[:0], min(models.Horizon, models.Time(1).Scale(max(gapMargin*w.meanTime, neverFactor*l.totalWork)))
	l.landmarks = append(l.landmarks[:0], latest)
	for j := 0; w.holdsInventory && j < len(w.jobs); j++ {
		l.landmarks = append(l.landmarks, c.open(w.graph.Jobs[w.jobs[j].index].Due)) // work is held back until then
	}
	if last := slices.Max(l.landmarks); last-c.zero > 2*c.margin {
		l.landmarks = append(l.landmarks, l.instants...)
		for _, s := range l.stops {
			l.landmarks = append(l.landmarks, s.from, s.to)
		}
		c.findGaps(l.landmarks)
		w.Work += workToFindGap * float64(len(l.landmarks))
		if len(c.gaps) > 0 {
			latest = last
		}
	}
	c.span(float64(c.sinceZero(latest)) + l.totalWork)
}

func (w *Window) writeOrigin() {
	instants := w.loader.instants
	write := func(row uint16) {
		for b := range w.blocks {
			for lane, t := range instants[:lanes.Width] {
				w.blocks[b].Rows[row][lane] = max(0, w.clock.reading(t))
			}
			instants = instants[lanes.Width:]
		}
	}
	for _, u := range w.units {
		write(u.free)
	}
	for _, j := range w.jobs {
		write(j.ready)
	}
}

func (w *Window) fillRow(row uint16, time int32) {
	for b := range w.blocks {
		for lane := range lanes.Width {
			w.blocks[b].Rows[row][lane] = time
		}
	}
}

// writeTimes gives all options of an operation the same draw, as the floor does.
func (w *Window) writeTimes() {
	s := &w.sampler
	s.deals = buffer.Resized(s.deals, 2*s.futures)
	work, repairs := s.deals[:s.futures], s.deals[s.futures:]
	for i, o := range w.options {
		if s.problem == nil {
			w.fillRow(o.row, w.clock.length(float64(w.graph.Options(o.op)[o.position].Time)))
			continue
		}
		if o.position == 0 {
			if i == 0 || !s.problem.Noise.Correlated {
				s.deal(&w.random, work)
			}
			s.deal(&w.random, repairs)
		}
		strata := w.loader.strata[i]
		for b := range w.blocks {
			row := &w.blocks[b].Rows[o.row]
			for lane := range row {
				future := b*lanes.Width + lane
				row[lane] = w.clock.length(max(0, strata.Mean+float64(strata.Work[work[future]]+strata.Repairs[repairs[future]])))
			}
		}
	}
}

func (w *Window) writeStops() {
	l, g, shop := &w.loader, w.graph, &w.shop
	if shop.Stops = shop.Stops[:0]; len(l.stops) == 0 {
		return
	}
	// Slots that are no units have the empty list at the start.
	shop.Stops, shop.FirstStop = append(shop.Stops, lanes.NoStop), buffer.Resized(shop.FirstStop, len(shop.Slots))
	clear(shop.FirstStop)
	for i, stretch := range l.stopsOf {
		if i > 0 && stretch == l.stopsOf[i-1] {
			shop.FirstStop[i] = shop.FirstStop[i-1]
			continue
		}
		shop.FirstStop[i] = int32(len(shop.Stops))
		for _, s := range l.stops[stretch[0]:stretch[1]] {
			shop.Stops = append(shop.Stops, lanes.Stop{From: w.clock.reading(s.from), To: w.clock.reading(s.to)})
		}
		shop.Stops = append(shop.Stops, lanes.NoStop)
	}
	shop.AtStop = buffer.Resized(shop.AtStop, w.rows)
	shop.AtStop[0] = lanes.Pause
	for _, o := range w.options {
		way, chosen := lanes.Pause, g.Options(o.op)[o.position]
		switch closes := !g.Ops[o.op].IsWait() && w.clock.hours == nil && g.Shop().Hours.Machine(chosen.Machine) != nil; {
		case closes && g.Step(o.op).AtClose() == models.Avoid:
			way = lanes.Avoid(w.clock.length(float64(chosen.Planned)))
		case closes && g.Step(o.op).AtClose() == models.Continue:
			way = lanes.Continue
		case !closes && !g.Ops[o.op].IsWait() && g.Machines[chosen.Machine].Restart:
			way = lanes.Restart
		}
		shop.AtStop[o.row] = way
	}
}

func (w *Window) writeSetups() {
	shop := &w.shop
	if shop.Setups = shop.Setups[:0]; len(w.setups) == 1 && len(shop.Stops) == 0 {
		for i := range w.steps {
			w.steps[i].Family = 0
		}
		return
	}
	for i := 0; w.graph.HasSetups() && i < len(w.units); i++ {
		shop.Slots[i].Family = w.familyOf(w.units[i].family)
	}
	shop.Setups = append(shop.Setups, slices.Repeat([]int32{0}, len(w.families))...)
	for _, key := range w.setups[1:] {
		for _, from := range w.families {
			shop.Setups = append(shop.Setups, w.clock.length(float64(w.graph.Shop().Setups.Time(key.machine, from, key.to))))
		}
	}
	// The lists' numbers become their places.
	for i := range w.steps {
		w.steps[i].Setups *= uint32(len(w.families))
	}
	for i := range w.choices {
		w.choices[i].setups *= uint32(len(w.families))
	}
}
