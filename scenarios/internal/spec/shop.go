package spec

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
)

// Shop is the [shop] table: a source of instances, and what to do to each.
type Shop struct {
	// One of these three is the source.
	inline    *source
	files     []string
	generator *generator
	// tables say what some files are, and add them to the files.
	tables []tableEntry
	// These come on top of each instance's jobs.
	extraJobs  *source
	extraFiles []string

	// Clock also serves the times outside [shop].
	Clock Clock

	units               map[string]int
	takeJobs, chainJobs int
	dueDates            *dueRule
	weights             models.Weights

	shifts          []shift
	holidays        []time.Time
	setups          []setup
	initialFamilies map[string]string // by machine
}

// source is an instance as its source gave it.
type source struct {
	shop *models.Shop
	// actual mirrors shop, with replayed times in place of planned ones; nil if there are none.
	actual *models.Shop
	// unit is that of its times, if a file says so.
	unit time.Duration
}

// notReplayed marks an operation of source.actual that has no actual time.
const notReplayed models.Time = -1

// SourceKeys are the keys of [shop] that say where instances come from.
var SourceKeys = []string{"jobs", "files", "generator"}

// ShopKeys are the keys of a scenario that make its instances.
var ShopKeys = []string{"shop", "shifts", "setups"}

// ReadShop reads those keys from a scenario's root table, and leaves the reader open.
func ReadShop(root *tree.Reader) *Shop {
	r := root.Table("shop")
	defer r.Close()
	s := &Shop{units: map[string]int{}, Clock: readClock(r)}
	s.shifts, s.holidays = readShifts(root, s.Clock), readHolidays(r, s.Clock)
	s.setups, s.initialFamilies = readSetups(root, s.Clock), readInitialFamilies(r.Table("initial_family"))
	var given []string
	for _, key := range SourceKeys {
		if r.Has(key) {
			given = append(given, key)
		}
	}
	if s.tables = readTableEntries(r); len(s.tables) > 0 && !r.Has("files") {
		given = append(given, "tables")
	}
	switch strings.Join(given, " ") {
	case "tables":
	case "jobs":
		s.inline = readJobs(r, "jobs", s.Clock)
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
	s.readExtras(r)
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

// reshape applies chain_jobs, then take_jobs.
func (s *Shop) reshape(shop *models.Shop) *models.Shop {
	count := (len(shop.Jobs) + s.chainJobs - 1) / s.chainJobs
	jobs := make([]models.Job, min(count, cmp.Or(s.takeJobs, count)))
	for j := range jobs {
		jobs[j] = shop.Jobs[j]
		for next := j + count; next < len(shop.Jobs); next += count {
			job, tail := &jobs[j], shop.Jobs[next]
			job.Name, job.Due, job.StepNames = fmt.Sprintf("%s+%s", job.Name, tail.Name), tail.Due, nil
			job.Operations = append(job.Operations[:len(job.Operations):len(job.Operations)], tail.Operations...)
		}
	}
	return &models.Shop{Name: shop.Name, Machines: slices.Clone(shop.Machines), Jobs: jobs, Calendar: shop.Calendar}
}

// checkReshaping returns why a shop's jobs cannot be chained, or cut short.
func (s *Shop) checkReshaping(shop *models.Shop) error {
	for j := range shop.Jobs {
		job := &shop.Jobs[j]
		if s.chainJobs > 1 && (len(job.After) > 0 || job.Running || job.StepsDone > 0) {
			return fmt.Errorf("cannot have its jobs chained: job %q has begun, or waits for others", job.Name)
		}
		if j < s.takeJobs && slices.ContainsFunc(job.After, func(before int) bool { return before >= s.takeJobs }) {
			return fmt.Errorf("cannot be cut to %d jobs: job %q waits for a later one", s.takeJobs, job.Name)
		}
	}
	return nil
}
