package gantt

import (
	"fmt"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/reports/internal/words"
	"github.com/shopsim/shopsim/scenarios/results"
)

func (l *layout) unitName(u int) string {
	unit := l.trace.Units[u]
	if unit.Of == 1 {
		return unit.Machine
	}
	return fmt.Sprintf("%s %d/%d", unit.Machine, unit.Number, unit.Of)
}

// jobName adds the number that stands for the job on bars too small for its name.
func (l *layout) jobName(j int) string {
	name := l.trace.Jobs[j].Name
	if name == models.JobName(j) {
		return name
	}
	return fmt.Sprintf("#%d %s", j+1, name)
}

func (l *layout) when(t models.Time) string {
	if l.trace.Calendar != nil {
		return l.trace.Calendar.Format(t)
	}
	return words.Round(t.Float(), 0.1)
}

func (l *layout) during(s results.Stretch) string {
	return fmt.Sprintf("from %s to %s", l.when(s.Start), l.when(s.End))
}

func (l *layout) howLong(t models.Time) string { return l.unit.Time(words.Round(t.Float(), 0)) }

// tip describes an operation or a wait.
func (l *layout) tip(o results.TraceOperation) string {
	job, place := l.trace.Jobs[o.Job], ", a wait"
	if o.Unit >= 0 {
		place = " on " + l.unitName(o.Unit)
	}
	tip := fmt.Sprintf("%s, operation %d%s\n%s", job.Name, o.Step, place, l.during(stretchOf(o)))
	tip += fmt.Sprintf("\nplanned %s, took %s", l.unit.Time(o.Planned.String()), l.howLong(o.Actual))
	switch {
	case o.Worked > 0:
		tip += fmt.Sprintf(", %s of that before the start", l.howLong(o.Worked))
	case o.Unit >= 0:
		tip += ", waited " + l.howLong(o.Start-o.Ready)
	}
	if o.Setup > 0 {
		tip += "\nafter a setup of " + l.howLong(o.Setup)
	}
	if o.Unattended && len(l.trace.ClosedTime(o.Unit).Touching(stretchOf(o))) > 0 {
		tip += "\nruns on when the unit closes"
	}
	if job.Due != nil {
		tip += "\ndue " + l.when(*job.Due)
	}
	return tip
}

func stretchOf(o results.TraceOperation) results.Stretch {
	return results.Stretch{Start: o.Start, End: o.End}
}
