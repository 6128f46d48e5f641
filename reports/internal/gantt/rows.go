package gantt

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/reports/internal/chart"
	"github.com/shopsim/shopsim/scenarios/results"
)

const (
	// A section starts so far below its place, to leave room for the times.
	ticksHeight = 14.0
	// A bar in a job's row is so high. A paused operation's has this share of the full height.
	stepHeight, pausedShare = 6.0, 0.25
)

// addLanes adds a lane for each unit.
func (l *layout) addLanes(y float64) (bottom float64) {
	top, height := y+ticksHeight, laneHeight*float64(l.lanes)
	middle := func(u int) float64 { return top + laneHeight*(float64(u)+0.5) }
	for u := range l.lanes {
		l.Boxes = append(l.Boxes, Box{X: l.left, Y: middle(u) - barHeight/2, Width: l.plot, Height: barHeight, Fill: stripe})
		l.text(l.left-6, middle(u), nameSize, End, l.unitName(u), l.left-12)
	}
	for first, next := 0, 0; first < l.lanes; first = next {
		for next < l.lanes && l.trace.Units[next].Hours == l.trace.Units[first].Hours {
			next++
		}
		l.shade(l.trace.ClosedTime(first), top+laneHeight*float64(first), laneHeight*float64(next-first))
	}
	l.addTicks(top, height)
	for _, o := range l.operations {
		periods := l.addOperation(o, middle(o.Unit), barHeight)
		for _, period := range periods.working {
			for _, free := range gapsOf(l.cuts, periods.setup.Gaps(period)) {
				l.labelBar(o.Job, l.x(free.Start), l.x(free.End), middle(o.Unit))
			}
		}
	}
	for u := range l.lanes {
		l.addDowntime(u, middle(u))
	}
	l.addCuts(top, height)
	return top + height
}

// gapsOf returns what some stretches leave free of others.
func gapsOf(taken, stretches results.Stretches) (gaps results.Stretches) {
	for _, s := range stretches {
		gaps = append(gaps, taken.Gaps(s)...)
	}
	return gaps
}

// shade marks closed time.
func (l *layout) shade(closed results.Stretches, top, height float64) {
	for _, s := range closed.Touching(l.window) {
		l.bar(s, top, height, closedFill, "closed "+l.during(s))
		l.shown[closedMark] = l.shown[closedMark] || len(l.cuts.Gaps(clip(s, l.window))) > 0
	}
}

// addDowntime hatches the open time in which a unit was down.
func (l *layout) addDowntime(unit int, middle float64) {
	down := l.down[unit].Touching(l.window)
	for _, s := range down[:min(len(down), mostOutages/l.lanes)] {
		for _, open := range l.trace.ClosedTime(unit).Gaps(clip(s, l.window)) {
			l.bar(open, middle-barHeight/2, barHeight, downFill, l.unitName(unit)+" is down "+l.during(s)).Hatched = true
			l.shown[downMark] = true
		}
	}
}

// addOperation draws a full bar where an operation is worked on, and a thin one where it is paused.
func (l *layout) addOperation(o results.TraceOperation, middle, height float64) periods {
	s, tip, fill := l.periodsOf(o), l.tip(o), jobColor(o.Job)
	draw := func(m mark, stretches results.Stretches, height float64) {
		for _, over := range stretches {
			l.bar(over, middle-height/2, height, fill, tip).Outlined, l.shown[m] = true, true
		}
	}
	working, paused := s.working, s.paused
	if len(working)+len(paused) == 0 {
		working = results.Stretches{clip(stretchOf(o), l.window)}
	} else if len(paused) > mostPauses {
		paused = results.Stretches{clip(stretchOf(o), l.window)}
		working = l.joined(working)
	}
	draw(pauseMark, paused, pausedShare*height)
	draw(operationMark, working, height)
	fill = setupColor(o.Job)
	draw(setupMark, s.setup[:min(len(s.setup), mostPauses)], height)
	return s
}

// An operation with more pauses than this is drawn without those that are too short to see.
const mostPauses, narrowestPause = 8, 2.0

func (l *layout) joined(stretches results.Stretches) (joined results.Stretches) {
	for _, s := range stretches {
		if last := len(joined) - 1; last >= 0 && l.x(s.Start)-l.x(joined[last].End) < narrowestPause {
			joined[last].End = s.End
		} else {
			joined = append(joined, s)
		}
	}
	return joined
}

// labelBar writes the job's name or, failing that, its number, across the bar or up it.
func (l *layout) labelBar(job int, left, right, y float64) {
	if right-left < lettering-2 {
		return
	}
	name, number := l.trace.Jobs[job].Name, strconv.Itoa(job+1)
	if name != models.JobName(job) {
		number = "#" + number
	}
	for _, text := range []string{name, number} {
		across := width(text, lettering)+2 <= right-left
		if across || lettering <= right-left && width(text, lettering) <= barHeight {
			l.text((left+right)/2, y, lettering, Middle, text, widest)
			l.Labels[len(l.Labels)-1].Upright = !across
			return
		}
	}
}

// addJobs adds a row for each job.
func (l *layout) addJobs(y float64) (bottom float64) {
	top, height := y+ticksHeight, rowHeight*float64(len(l.jobs))
	middle := func(job int) float64 {
		row, _ := slices.BinarySearch(l.jobs, job)
		return top + rowHeight*float64(row) + 5
	}
	l.shade(l.allClosed, top, height)
	l.addTicks(top, height)
	for _, o := range l.operations {
		if queued := clip(results.Stretch{Start: o.Ready, End: o.Start}, l.window); length(queued) > 0 {
			l.bar(queued, middle(o.Job)-0.25, 0.5, chart.Muted, "")
			l.shown[queueMark] = true
		}
		l.addOperation(o, middle(o.Job), stepHeight)
	}
	for _, o := range l.waits {
		l.bar(stretchOf(o), middle(o.Job)-stepHeight/2, stepHeight, waitFill, l.tip(o)).Outlined = true
		l.shown[waitMark] = true
	}
	l.addCuts(top, height)
	for _, j := range l.jobs {
		l.text(l.left-6, middle(j), 8, End, l.jobName(j), l.left-12)
		l.addDueDate(l.trace.Jobs[j], middle(j))
	}
	return top + height
}

func (l *layout) addDueDate(job results.TraceJob, middle float64) {
	if job.Due == nil || *job.Due > l.window.End {
		return
	}
	tip := fmt.Sprintf("%s is due at %s, and finished at %s", job.Name, l.when(*job.Due), l.when(job.Finish))
	if job.Finish > *job.Due {
		l.bar(results.Stretch{Start: *job.Due, End: job.Finish}, middle+stepHeight/2, 2, lateFill, tip)
		l.shown[lateMark] = true
	}
	if *job.Due >= l.window.Start {
		l.Boxes = append(l.Boxes, Box{X: l.x(*job.Due) - 1, Y: middle - 5, Width: 2, Height: 10, Fill: chart.Ink, Tip: tip})
		l.shown[dueMark] = true
	}
}
