package spec

import (
	"maps"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
)

// jobReader reads [[shop.jobs]].
type jobReader struct {
	Clock
	machines, families numbering
	replayed           bool
}

// listedJob is a job as it is written. It has no operations if all are done.
type listedJob struct {
	models.Job
	after  []string
	actual []models.Operation
}

func readJobs(parent *tree.Reader, key string, clock Clock) *source {
	entries, before := parent.Tables(key), parent.Problems()
	if len(entries) == 0 {
		parent.Errorf(key, "there are no jobs")
	}
	r, positions := &jobReader{Clock: clock}, map[string]int{}
	r.families.of("")
	planned, actual := &models.Shop{Name: "shop"}, &models.Shop{}
	listed := make([]listedJob, 0, len(entries))
	planned.Jobs, actual.Jobs = make([]models.Job, 0, len(entries)), make([]models.Job, 0, len(entries))
	for j, entry := range entries {
		job := r.readJob(entry, j)
		if _, seen := positions[job.Name]; seen {
			entry.Errorf("name", "%q is used twice", job.Name)
		}
		listed, positions[job.Name] = append(listed, job), -1
		if len(job.Operations) > 0 {
			positions[job.Name] = len(planned.Jobs)
			planned.Jobs, actual.Jobs = append(planned.Jobs, job.Job), append(actual.Jobs, models.Job{Operations: job.actual})
		}
	}
	for j, job := range listed {
		for _, name := range job.after {
			switch position, known := positions[name]; {
			case !known && parent.Problems() < 100:
				entries[j].Errorf("after", "there is no job %q%s", name, tree.Suggest(name, slices.Sorted(maps.Keys(positions))))
			case position >= 0 && (job.StepsDone > 0 || job.Running):
				entries[j].Errorf("after", "job %q has begun, but %q, which it waits for, is not finished", job.Name, name)
			case position >= 0 && len(job.Operations) > 0:
				own := &planned.Jobs[positions[job.Name]]
				own.After = append(own.After, position)
			}
		}
	}
	switch done := len(listed) - len(planned.Jobs); {
	case parent.Problems() > before:
	case len(planned.Jobs) == 0:
		parent.Errorf(key, "every operation is done, so there is nothing to simulate")
	case done > 0:
		parent.Notef(key, "jobs that are wholly done are left out of all measures (%d of them)", done)
	}
	if planned.Machines = make([]models.Machine, len(r.machines.names)); len(r.families.names) > 1 {
		planned.Families = r.families.names[1:]
	}
	for m, name := range r.machines.names {
		planned.Machines[m] = models.Machine{Name: name, Units: 1}
	}
	if !r.replayed {
		actual = nil
	}
	return &source{shop: planned, actual: actual}
}

func (r *jobReader) readJob(entry *tree.Reader, position int) listedJob {
	defer entry.Close()
	job := listedJob{}
	job.Name, job.Release = readName(entry, "name", models.JobName(position)), r.instant(entry, "release", 0)
	job.Due, job.Weight = models.NoDue, shopfile.NoWeight
	if entry.Has("due") {
		job.Due = r.instant(entry, "due", -models.MaxTime.Float())
	}
	if entry.Has("weight") {
		job.Weight = entry.Number("weight", 1, 0, models.MaxCost)
	}
	if len(entry.Items("after")) > 0 {
		job.after = readNames(entry, "after")
	}
	// The job's own cost starts with its first operation, and so does that of the steps that are done.
	holding, family := entry.Number("holding", 0, 0, models.MaxCost), readName(entry, "family", "")
	steps := entry.Tables("operations")
	job.Operations, job.actual = make([]models.Operation, 0, len(steps)), make([]models.Operation, 0, len(steps))
	for _, step := range steps {
		op := r.readOperation(step, family)
		holding += op.Holding()
		if r.readProgress(step, &job, op) {
			job.Operations, job.actual = append(job.Operations, op.WithHolding(holding)), append(job.actual, r.readActual(step, job))
			holding = 0
		}
		step.Has("actual")
		step.Close()
	}
	switch {
	case len(steps) == 0:
		entry.Errorf("operations", "job %q has no operations", job.Name)
	case job.Running && job.Release > 0:
		entry.Errorf("release", "job %q is running at the start, so it cannot be released later", job.Name)
	}
	return job
}

// readProgress reads whether a step is done or running, and reports whether any of it is left.
func (r *jobReader) readProgress(step *tree.Reader, job *listedJob, op models.Operation) (open bool) {
	done, running := step.Switch("done", false), step.Has("worked")
	switch {
	case done && running:
		step.Errorf("worked", "a step is either done or running")
	case done && len(job.Operations) > 0:
		step.Errorf("done", "a step cannot be done after one that is still open")
	case done:
		job.StepsDone++
	case running && len(job.Operations) > 0:
		step.Errorf("worked", "a step cannot be running after one that is still open; mark those before it as done")
	case running && op.Options() > 1:
		step.Errorf("worked", "a running step is on one machine; name only that one")
	case running:
		job.Running, job.Worked = true, r.duration(step, "worked", 0, 0)
	}
	return !done
}

// readActual returns an operation that holds the step's real duration, or notReplayed.
func (r *jobReader) readActual(step *tree.Reader, job listedJob) models.Operation {
	actual := notReplayed
	if step.Has("actual") {
		if actual, r.replayed = r.duration(step, "actual", 0, 0), true; step.Has("worked") && actual < job.Worked {
			step.Errorf("actual", "%v is less than what has been worked, %v", actual, job.Worked)
		}
	}
	return models.NewOperation(0, actual, 0)
}

func (r *jobReader) readOperation(step *tree.Reader, family string) models.Operation {
	holding := step.Number("holding", 0, 0, models.MaxCost)
	if step.Has("wait") {
		for _, key := range []string{"machine", "time", "options", "family", "at_close"} {
			if step.Has(key) {
				step.Errorf(key, "does not go with a wait, which needs no machine and runs round the clock")
			}
		}
		return models.NewWait(r.readTime(step, "wait"), holding)
	}
	var options []models.Option
	if step.Has("options") {
		options = r.readOptions(step)
	} else {
		options = r.readMachines(step, nil)
	}
	if len(options) > models.MaxOptions {
		step.Errorf("", "has %d machines, beyond the limit of %d", len(options), models.MaxOptions)
	}
	if len(options) == 0 {
		options = make([]models.Option, 1) // the reason is on record
	}
	number := r.families.of(readName(step, "family", family))
	atClose := choose(step, "at_close", models.Pause, models.Pause, models.Continue, models.Avoid)
	return models.NewChoice(options, holding).WithFamily(models.Family(number)).WithAtClose(atClose)
}

func (r *jobReader) readOptions(step *tree.Reader) (options []models.Option) {
	for _, key := range []string{"machine", "time", "min", "max"} {
		if step.Has(key) {
			step.Errorf(key, "does not go with options; give it in each of them")
		}
	}
	before, entries := step.Problems(), step.Tables("options")
	if len(entries) == 0 && step.Problems() == before {
		step.Errorf("options", "the list is empty; an operation needs at least one machine")
	}
	for _, entry := range entries {
		options = r.readMachines(entry, options)
		entry.Close()
	}
	return options
}

// readMachines appends an option for each machine that a table names.
func (r *jobReader) readMachines(entry *tree.Reader, options []models.Option) []models.Option {
	entry.Require("machine", "time")
	option, earlier := r.readTime(entry, "time"), options
	for _, name := range readNames(entry, "machine") {
		option.Machine = r.machines.of(name)
		if slices.ContainsFunc(earlier, func(o models.Option) bool { return o.Machine == option.Machine }) {
			entry.Errorf("machine", "%q is in two options of one operation", name)
		}
		options = append(options, option)
	}
	return options
}

// readTime reads a time with its range, if it has one.
func (r *jobReader) readTime(entry *tree.Reader, key string) models.Option {
	before := entry.Problems()
	o := models.Option{Time: r.duration(entry, key, 0, 0)}
	if hasMin, hasMax := entry.Has("min"), entry.Has("max"); !hasMin && !hasMax {
		return o
	}
	entry.Require("min", "max")
	o.Min, o.Max, o.Ranged = r.duration(entry, "min", 0, 0), r.duration(entry, "max", 0, 0), true
	switch {
	case entry.Problems() > before:
	case o.Min > o.Max:
		entry.Errorf("min", "%v is above max, %v", o.Min, o.Max)
	case o.Time < o.Min || o.Time > o.Max:
		entry.Errorf(key, "%v is the most likely time, so it must lie from min to max, %v to %v", o.Time, o.Min, o.Max)
	}
	return o
}
