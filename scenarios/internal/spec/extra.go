package spec

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
)

// readExtras reads the jobs that come on top of the source's, such as a rush order.
func (s *Shop) readExtras(r *tree.Reader) {
	if r.Has("extra_jobs") {
		s.extraJobs = readJobs(r, "extra_jobs", s.Clock)
	}
	s.extraFiles = r.Texts("extra_files")
	if s.extraJobs == nil && len(s.extraFiles) == 0 {
		return
	}
	if s.generator != nil && s.generator.arrivals != nil {
		r.Errorf("", "extra jobs need a fixed list of jobs, and do not go with random arrivals")
	}
	if s.takeJobs > 0 || s.chainJobs > 1 {
		r.Errorf("", "extra jobs do not go with take_jobs or chain_jobs")
	}
}

// extras returns the jobs to add to each instance. Extra files are read together with the shop's
// own, so that their orders find the routings there.
func (s *Shop) extras(f *Files, problems *tree.Problems) (extras []source) {
	var paths []string
	for _, pattern := range s.extraFiles {
		found, err := f.globIn(f.Home, pattern)
		if err != nil {
			problems.Addf("shop.extra_files", "%v", err)
		}
		paths = append(paths, found...)
	}
	if paths != nil {
		before := problems.Count()
		instances := s.readFiles(f, paths, problems)
		for _, path := range paths {
			own := slices.DeleteFunc(slices.Clone(instances), func(i shopfile.Instance) bool { return i.Path != path })
			if len(own) == 0 && problems.Count() == before {
				problems.Addf("shop.extra_files", "%s lists no orders of its own; "+
					"give it the columns of the shop's table of orders or of operations", path)
			}
			for _, instance := range own {
				extras = append(extras, source{shop: instance.Shop, unit: instance.Unit})
			}
		}
	}
	if s.extraJobs != nil {
		extras = append(extras, *s.extraJobs)
	}
	return extras
}

// with returns a source with another's jobs after its own. Machines and families are matched by name.
func (from source) with(extra source, problems *tree.Problems) (source, error) {
	if extra.unit != 0 && from.unit != 0 && extra.unit != from.unit {
		return from, errors.New("and its extra jobs have different units of time; set shop.time_unit")
	}
	j := &joining{own: from.shop, extra: extra.shop, Shop: *from.shop}
	j.Calendar = cmp.Or(j.Calendar, extra.shop.Calendar)
	if err := j.addNames(problems); err != nil {
		return from, err
	}
	if err := j.addJobs(); err != nil {
		return from, err
	}
	j.addShifts()
	j.addSetups()
	joined := source{shop: &j.Shop, unit: from.unit}
	if from.actual != nil || extra.actual != nil {
		joined.actual = &models.Shop{Jobs: slices.Concat(from.replayed(), extra.replayed())}
	}
	return joined, nil
}

// replayed returns the jobs of a source's mirror, also if it replays nothing.
func (from source) replayed() []models.Job {
	if from.actual != nil {
		return from.actual.Jobs
	}
	return from.shop.MapOperations(func(models.Operation) models.Operation { return models.NewOperation(0, notReplayed, 0) }).Jobs
}

// joining is a shop that is being given extra jobs.
type joining struct {
	models.Shop
	own, extra *models.Shop
	// machines and families have the joined shop's number for each of the extra one's.
	machines []int
	families []models.Family
}

func (j *joining) addNames(problems *tree.Problems) error {
	var machines, families numbering
	for _, machine := range j.own.Machines {
		machines.of(machine.Name)
	}
	for _, machine := range j.extra.Machines {
		if _, known := machines.numbers[machine.Name]; !known {
			own := machines.names[:len(j.own.Machines)]
			if i := slices.IndexFunc(own, func(name string) bool { return strings.EqualFold(name, machine.Name) }); i >= 0 {
				return fmt.Errorf("has a machine %q, which its extra jobs call %q; spell it one way", own[i], machine.Name)
			}
			problems.Notef("shop", "only the extra jobs have the machine %q%s", machine.Name, tree.Suggest(machine.Name, own))
			j.Machines = append(slices.Clip(j.Machines), machine)
		}
		j.machines = append(j.machines, machines.of(machine.Name))
	}
	for _, name := range append([]string{""}, j.own.Families...) {
		families.of(name)
	}
	for _, name := range append([]string{""}, j.extra.Families...) {
		j.families = append(j.families, models.Family(families.of(name)))
	}
	if len(families.names) > 1 {
		j.Families = families.names[1:]
	}
	return nil
}

func (j *joining) addJobs() error {
	taken := map[string]bool{}
	for _, job := range j.own.Jobs {
		taken[job.Name] = true
	}
	renumbered := j.extra.MapOperations(func(op models.Operation) models.Operation {
		if op.IsWait() {
			return op
		}
		return op.WithFamily(j.families[op.Family()]).MapOptions(func(option models.Option) models.Option {
			option.Machine = j.machines[option.Machine]
			return option
		})
	})
	j.Jobs = slices.Clip(j.Jobs)
	for _, job := range renumbered.Jobs {
		if taken[job.Name] {
			return fmt.Errorf("already has a job %q; give the extra job a name of its own", job.Name)
		}
		job.After = slices.Clone(job.After)
		for i := range job.After {
			job.After[i] += len(j.own.Jobs)
		}
		j.Jobs = append(j.Jobs, job)
	}
	return nil
}

// machine renumbers a machine of the extra jobs, and reports whether only they have it.
func (j *joining) machine(m int) (number int, isNew bool) {
	if m == models.AllMachines {
		return m, false
	}
	return j.machines[m], j.machines[m] >= len(j.own.Machines)
}

// addShifts adds the shifts that tables give to the new machines.
func (j *joining) addShifts() {
	shifts, holidays := j.own.Hours.Shifts()
	more, _ := j.extra.Hours.Shifts()
	for _, shift := range more {
		var isNew bool
		if shift.Machine, isNew = j.machine(shift.Machine); isNew {
			shifts = append(slices.Clip(shifts), shift)
		}
	}
	j.Hours = models.NewWorkingHours(&j.Shop, shifts, holidays)
}

// addSetups adds the setups that tables give to the new machines and families.
func (j *joining) addSetups() {
	rows := slices.Clip(j.own.Setups.Rows())
	for _, row := range j.extra.Setups.Rows() {
		var isNew bool
		row.Machine, isNew = j.machine(row.Machine)
		row.From, row.To = j.families[row.From], j.families[row.To]
		if isNew || int(max(row.From, row.To)) > len(j.own.Families) {
			rows = append(rows, row)
		}
	}
	j.Setups = models.NewSetups(&j.Shop, rows)
}
