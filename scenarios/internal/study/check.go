package study

import (
	"errors"
	"fmt"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/spec"
	"github.com/shopsim/shopsim/sim"
)

// where names a point, for the middle of a sentence.
func (e *expansion) where(point int) string {
	if levels := e.study.Manifest.Describe(&e.study.Manifest.Points[point]); levels != "" {
		return " (at " + levels + ")"
	}
	return ""
}

// noteMadeUp tells of the due dates and weights that a shop's source did not give.
func (e *expansion) noteMadeUp(entry *shopEntry) {
	warnings, notes := entry.shop.MadeUp(entry.instances)
	for _, warning := range warnings {
		if m := &e.study.Manifest; !slices.Contains(m.Warnings, warning) {
			m.Warnings = append(m.Warnings, warning)
		}
	}
	for _, note := range notes {
		e.problems.Notef("", "%s", note)
	}
}

// checkOverloads warns of the first point at which a dynamic shop is stable only under some policies.
func (e *expansion) checkOverloads() {
	m := &e.study.Manifest
	warn := func(point int, machine string, load float64, why string) {
		if machine != "" && m.Warnings == nil {
			m.Warnings = []string{fmt.Sprintf("Machine %q has a load of %.2f%s %s. "+
				"Queues then grow without end, so the means depend on the number of jobs.", machine, load, e.where(point), why)}
		}
	}
	for i := 0; i < len(e.study.Points) && e.problems.Count() == 0 && m.Warnings == nil; i++ {
		point := &e.study.Points[i]
		instance := point.Instances[0] // those of a dynamic shop are all alike
		if instance.Shop.Arrivals == nil {
			continue
		}
		problem, options := point.Problem(instance)
		if slices.ContainsFunc(m.Points[i].Policies, func(p int) bool { return point.Policies[p].RoutesToShortest }) {
			machine, load := spec.OverloadedByShortest(instance, problem, options)
			warn(i, machine, load, `under routing = "shortest"`)
		}
		machine, load := spec.OverloadedBySetups(instance, problem, options)
		warn(i, machine, load, "under a rule that saves no setups")
	}
}

// checkWarmups warns of the point whose warm-up falls furthest short.
func (e *expansion) checkWarmups() {
	var worst spec.Warmup
	where := ""
	for i := 0; i < len(e.study.Points) && e.problems.Count() == 0; i++ {
		point := &e.study.Points[i]
		problem, options := point.Problem(point.Instances[0])
		if warmup := spec.CheckWarmup(point.Instances[0], problem, options); warmup.Bias > worst.Bias {
			worst, where = warmup, e.where(i)
		}
	}
	if worst.TooShort() {
		e.study.Manifest.Warnings = append(e.study.Manifest.Warnings, fmt.Sprintf(
			"The warm-up is too short%s: machine %q has a load of %.3f, and its queue is still growing when measuring starts, "+
				"so waits come out about %.0f%% too low. Set shop.generator.warmup to %d or more.",
			where, worst.Machine, worst.Load, 100*worst.Bias, worst.Needed))
	}
}

func (e *expansion) checkPoint(i int) {
	point, row := &e.study.Points[i], &e.study.Manifest.Points[i]
	if len(point.Instances) == 0 {
		return
	}
	sound := e.problems.Count() == 0
	point.CheckNames(point.Instances, e.problems)
	before := e.problems.Count()
	for _, p := range row.Policies {
		point.Policies[p].FindCommandFiles(e.files)
		point.Policies[p].ReadSchedules(e.files, point.Shop.Clock, point.Instances, e.problems)
	}
	for _, instance := range point.Instances {
		problem, options := point.Settings.Problem(instance, e.problems)
		if sound && e.problems.Count() == before {
			if key, err := spec.CheckFinishes(instance, problem, options); err != nil {
				e.problems.Addf(key, "instance %q cannot finish%s: %v", instance.Shop.Name, e.where(i), err)
			}
		}
		if err := applies(point.Objective, instance.Shop); err != nil {
			e.problems.Addf("objective", "%v", explain(err, instance.Shop))
		}
		for _, p := range row.Policies {
			if policy := point.Policies[p]; policy.Definition != nil && !policy.LacksSchedule(instance) {
				if err := policy.Definition.Check(policy.Policy, problem); err != nil {
					e.problems.Addf(policy.Key, "%v", explain(err, instance.Shop))
				}
			}
		}
		if e.problems.Count() > before {
			return
		}
	}
}

// applies returns why a measure has no value in a shop, or nil.
func applies(measure models.Measure, shop *models.Shop) error {
	switch {
	case measure.NeedsDueDates() && !shop.HasDueDates():
		return fmt.Errorf("%v %w", measure, sim.ErrNoDueDates)
	case measure == models.Makespan && shop.Arrivals != nil:
		return errors.New("makespan does not apply to random arrivals, which never end; try mean_flow_time")
	}
	return nil
}

func explain(err error, shop *models.Shop) string {
	if !errors.Is(err, sim.ErrNoDueDates) {
		return fmt.Sprintf("on instance %q: %v", shop.Name, err)
	}
	lacking := fmt.Sprintf("instance %q has none", shop.Name)
	if j := slices.IndexFunc(shop.Jobs, func(j models.Job) bool { return j.Due == models.NoDue && !j.Component }); j >= 0 {
		lacking = fmt.Sprintf("job %q of %s", shop.Jobs[j].Name, lacking)
	}
	return fmt.Sprintf("%v, and %s; give each job a due, "+
		"or add [shop.due_dates] with rule = \"work_content\" and factor = 1.5", err, lacking)
}
