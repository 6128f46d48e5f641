package spec

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
)

// Shop is the [shop] table: a source of instances, and what to do to each.
type Shop struct {
	// One of these three is the source.
	inline    *source
	files     []string
	generator *generator

	// Clock also serves the times outside [shop].
	Clock Clock

	units               map[string]int
	takeJobs, chainJobs int
	dueDates            *dueRule
	weights             models.Weights
}

// source is an instance as its source gave it.
type source struct {
	shop *models.Shop
	// actual mirrors shop, with replayed times in place of planned ones; nil if there are none.
	actual *models.Shop
}

// notReplayed marks an operation of source.actual that has no actual time.
const notReplayed models.Time = -1

// SourceKeys are the keys of [shop] that say where instances come from.
var SourceKeys = []string{"jobs", "files", "generator"}

// ReadShop reads the [shop] table.
func ReadShop(r *tree.Reader) *Shop {
	defer r.Close()
	s := &Shop{units: map[string]int{}, Clock: readClock(r)}
	var given []string
	for _, key := range SourceKeys {
		if r.Has(key) {
			given = append(given, key)
		}
	}
	switch strings.Join(given, " ") {
	case "jobs":
		s.inline = readJobs(r, s.Clock)
	case "files":
		if s.files = r.Texts("files"); len(s.files) == 0 {
			r.Errorf("files", "list at least one file")
		}
	case "generator":
		s.generator = readGenerator(r.Table("generator"))
	case "":
		r.Errorf("", "there are no jobs: give [[shop.jobs]], shop.files, [shop.generator] or --shop")
	default:
		r.Errorf("", "the shop has one source, but %s are given", strings.Join(given, " and "))
	}
	machines := r.Table("machines")
	for _, name := range machines.Keys() {
		s.units[name] = machines.Whole(name, 1, 1, models.MaxUnits)
	}
	if r.Has("take_jobs") {
		s.takeJobs = r.Whole("take_jobs", 1, 1, models.MaxOperations)
	}
	s.chainJobs = r.Whole("chain_jobs", 1, 1, models.MaxOperations)
	if r.Has("due_dates") {
		s.dueDates = readDueRule(r.Table("due_dates"))
	} else if s.generator != nil {
		s.dueDates = s.generator.dueDates
	}
	if r.Has("weights") {
		s.weights = readWeights(r.Table("weights"))
	}
	if s.generator != nil && s.generator.arrivals != nil {
		s.checkDynamic(r)
	}
	return s
}

func (s *Shop) checkDynamic(r *tree.Reader) {
	if s.takeJobs > 0 || s.chainJobs > 1 {
		r.Errorf("", "take_jobs and chain_jobs need a fixed list of jobs; with random arrivals set shop.generator.jobs")
	}
	if s.dueDates != nil && s.dueDates.workContent == nil {
		r.Errorf("due_dates", "with random arrivals the only rule is work_content")
	}
}

// IsGenerated reports whether the instances are drawn at random.
func (s *Shop) IsGenerated() bool { return s.generator != nil }

// Size returns about how many operations the shop's generator would make.
func (s *Shop) Size() float64 {
	if s.generator == nil {
		return 0
	}
	return float64(s.generator.count) * s.generator.size
}

// readMachineName takes a number too, since machines are often known by one.
func readMachineName(r *tree.Reader, key string) string { return readName(r, key, "") }

func readName(r *tree.Reader, key, fallback string) string {
	if _, isWhole := r.Raw(key).(int64); isWhole {
		return strconv.Itoa(r.Whole(key, 0, 0, 1e18))
	}
	return r.Label(key, fallback)
}

func readJobs(parent *tree.Reader, clock Clock) *source {
	planned, actual := &models.Shop{Name: "shop"}, &models.Shop{}
	machines, names, replayed := map[string]int{}, map[string]bool{}, false
	entries := parent.Tables("jobs")
	if len(entries) == 0 {
		parent.Errorf("jobs", "there are no jobs")
	}
	for j, r := range entries {
		job := models.Job{Name: readName(r, "name", models.JobName(j)), Release: clock.instant(r, "release", 0), Due: models.NoDue, Weight: shopfile.NoWeight}
		if names[job.Name] {
			r.Errorf("name", "%q is used twice", job.Name)
		}
		names[job.Name] = true
		if r.Has("due") {
			job.Due = clock.instant(r, "due", -models.MaxTime.Float())
		}
		if r.Has("weight") {
			job.Weight = r.Number("weight", 1, 0, models.MaxCost)
		}
		holding, replay := r.Number("holding", 0, 0, models.MaxCost), job
		for _, o := range r.Tables("operations") {
			o.Require("machine", "time")
			name := readMachineName(o, "machine")
			if _, seen := machines[name]; !seen {
				machines[name] = len(planned.Machines)
				planned.Machines = append(planned.Machines, models.Machine{Name: name, Units: 1})
			}
			op := models.NewOperation(machines[name], clock.duration(o, "time", 0, 0), holding+o.Number("holding", 0, 0, models.MaxCost))
			actualTime := notReplayed
			if o.Has("actual") {
				actualTime, replayed = clock.duration(o, "actual", 0, 0), true
			}
			job.Operations, replay.Operations = append(job.Operations, op), append(replay.Operations, op.WithTime(actualTime))
			holding = 0 // the job's own cost starts with its first operation
			o.Close()
		}
		if len(job.Operations) == 0 {
			r.Errorf("operations", "job %q has no operations", job.Name)
		}
		r.Close()
		planned.Jobs, actual.Jobs = append(planned.Jobs, job), append(actual.Jobs, replay)
	}
	if !replayed {
		actual = nil
	}
	return &source{shop: planned, actual: actual}
}

// reshape applies chain_jobs, then take_jobs.
func (s *Shop) reshape(shop *models.Shop) *models.Shop {
	count := (len(shop.Jobs) + s.chainJobs - 1) / s.chainJobs
	jobs := make([]models.Job, min(count, cmp.Or(s.takeJobs, count)))
	for j := range jobs {
		jobs[j] = shop.Jobs[j]
		for next := j + count; next < len(shop.Jobs); next += count {
			job, tail := &jobs[j], shop.Jobs[next]
			job.Name, job.Due = fmt.Sprintf("%s+%s", job.Name, tail.Name), tail.Due
			job.Operations = append(job.Operations[:len(job.Operations):len(job.Operations)], tail.Operations...)
		}
	}
	return &models.Shop{Name: shop.Name, Machines: shop.Machines, Jobs: jobs, Calendar: shop.Calendar}
}
