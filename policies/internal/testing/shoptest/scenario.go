package shoptest

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// Scenario writes a static problem's shop and outages as TOML. Its jobs must have names, and each machine and family must be in use.
func Scenario(problem *sim.Problem) string {
	w := &tomlWriter{shop: problem.Shop}
	w.line("objective = %q", problem.Objective)
	if c := w.shop.Calendar; c != nil {
		w.line("shop.start = %s\nshop.time_unit = \"hour\"", c.Start.Format("2006-01-02T15:04:05"))
	}
	shifts, holidays := w.shop.Hours.Shifts()
	for _, day := range holidays {
		w.line("shop.holidays = [%s]", day.Format(time.DateOnly))
	}
	for m, machine := range w.shop.Machines {
		if w.line("shop.machines.%s = %d", machine.Name, machine.Units); w.shop.InitialFamilies != nil {
			w.family("shop.initial_family."+machine.Name, w.shop.InitialFamilies[m])
		}
	}
	for j := range w.shop.Jobs {
		w.job(&w.shop.Jobs[j])
	}
	for _, s := range shifts {
		w.shift(s)
	}
	for _, s := range w.shop.Setups.Rows() {
		if s.From == s.To && s.To != models.NoFamily {
			continue // it never applies
		}
		w.line("[[setups]]\ntime = %v", s.Time)
		w.place(s.Machine, models.AllUnits)
		w.family("from", s.From)
		w.family("to", s.To)
	}
	for _, o := range problem.Outages {
		w.line("[[outages]]\nstart = %v\nend = %v", o.Start, o.End)
		if w.place(o.Machine, o.Unit); o.Every > 0 {
			w.line("every = %v", o.Every)
		}
	}
	return w.String()
}

type tomlWriter struct {
	strings.Builder
	shop *models.Shop
}

func (w *tomlWriter) line(format string, args ...any) { fmt.Fprintf(w, format+"\n", args...) }

func (w *tomlWriter) family(key string, family models.Family) {
	if family != models.NoFamily {
		w.line("%s = %q", key, w.shop.Families[family-1])
	}
}

func (w *tomlWriter) place(machine, unit int) {
	if machine != models.AllMachines {
		w.line("machine = %q", w.shop.Machines[machine].Name)
	}
	if unit != models.AllUnits {
		w.line("unit = %d", unit+1)
	}
}

func (w *tomlWriter) shift(s models.Shift) {
	w.line("[[shifts]]\nfrom = \"%02.0f:00\"\nto = \"%02.0f:00\"", s.From.Hours(), s.To.Hours())
	if w.place(s.Machine, s.Unit); !s.Repeats() {
		w.line("date = %s", s.Date.Format(time.DateOnly))
		return
	}
	var days []string
	for day, worked := range s.Days {
		if worked {
			days = append(days, time.Weekday(day).String())
		}
	}
	w.line("days = %q", strings.Join(days, ", "))
}

func (w *tomlWriter) job(job *models.Job) {
	w.line("[[shop.jobs]]\nname = %q\nrelease = %v", job.Name, job.Release)
	if !job.Component {
		w.line("due = %v\nweight = %v", job.Due, job.Weight)
	}
	var after []string
	for _, before := range job.After {
		after = append(after, fmt.Sprintf("%q", w.shop.Jobs[before].Name))
	}
	if after != nil {
		w.line("after = [%s]", strings.Join(after, ", "))
	}
	for step, op := range slices.Concat(slices.Repeat(job.Operations[:1], job.StepsDone), job.Operations) {
		w.line("[[shop.jobs.operations]]\nholding = %v", op.Holding())
		if step < job.StepsDone {
			w.line("done = true")
		} else if step == job.StepsDone && job.Running {
			w.line("worked = %v", job.Worked)
		}
		if op.IsWait() {
			w.line("wait = %v", op.Time())
			continue
		}
		if w.family("family", op.Family()); op.AtClose() != models.Pause {
			w.line("at_close = %q", op.AtClose())
		}
		for i := range op.Options() {
			w.line("[[shop.jobs.operations.options]]\nmachine = %q\ntime = %v", w.shop.Machines[op.Option(i).Machine].Name, op.Option(i).Time)
		}
	}
}
