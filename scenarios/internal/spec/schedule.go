package spec

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile"
	"github.com/shopsim/shopsim/scenarios/internal/digest"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
	"github.com/shopsim/shopsim/scenarios/results"
	"github.com/shopsim/shopsim/sim"
)

// Follower is the policy "schedule".
type Follower interface {
	sim.Policy
	sim.Planner
	// FileFor returns the path of a shop's schedule, or "".
	FileFor(shop *models.Shop) string
	// TakeFrom has the policy ask for each shop's schedule, in place of reading the file itself.
	TakeFrom(source func(*models.Shop) ([]models.Booking, error))
	// MatchUnits returns the floor's unit for each unit of a schedule. They differ where it has running steps on
	// other units than the floor.
	MatchUnits(problem *sim.Problem, bookings []models.Booking) []int
	// Replanning returns controllers that begin with a plan whose units are all named, and plan again at some instants.
	// next gives the one after a time. Where author is a dispatching rule, that makes the new plans. work is how often
	// each runs what is left of the shop.
	Replanning(
		problem *sim.Problem, plan *sim.Plan, author sim.Policy, next func(models.Time) models.Time, samples int,
	) (fresh func() sim.Controller, byAuthor bool, work int)
}

// NewFollower returns the policy "schedule" for some bookings. Its plan's Times, if any, say by operation when each
// may start at the earliest.
func NewFollower(bookings []models.Booking, follow results.Follow) Follower {
	follower := policyOf(tree.Table{"type": "schedule", "follow": string(follow)}).Policy.(Follower)
	follower.TakeFrom(func(*models.Shop) ([]models.Booking, error) { return bookings, nil })
	return follower
}

// ScheduleOf returns what a [Follower] was handed for an instance, and how it follows that. Other policies give nothing.
func (p *Policy) ScheduleOf(instance *Instance) ([]models.Booking, results.Follow) {
	if p.schedules == nil {
		return nil, ""
	}
	follow, _ := p.entry["follow"].(string)
	return p.schedules[instance.Shop.Name], cmp.Or(results.Follow(follow), results.BySequence)
}

// mostScheduleProblems bounds what is said about one file.
const mostScheduleProblems = 10

// ReadSchedules hands a [Follower] its schedule for each instance, or records why it cannot.
func (p *Policy) ReadSchedules(files *Files, clock Clock, instances []*Instance, problems *tree.Problems) {
	follower, follows := p.Policy.(Follower)
	if !follows || follower.FileFor(instances[0].Shop) == "" || instances[0].Shop.Arrivals != nil {
		return // its check says what is wrong
	}
	p.schedules = map[string][]models.Booking{}
	follower.TakeFrom(func(shop *models.Shop) ([]models.Booking, error) { return p.schedules[shop.Name], nil })
	for _, instance := range instances {
		path := follower.FileFor(instance.Shop)
		if !filepath.IsAbs(path) {
			path = filepath.Join(files.Home, path)
		}
		table, err := files.ReadSchedule(path, instance.Shop, shopfile.ScheduleOptions{Options: clock.Options})
		if err != nil {
			problems.Addf(p.Key+".file", "%v", err)
			return
		}
		for _, unmatched := range table.Unmatched[:min(len(table.Unmatched), mostScheduleProblems)] {
			problems.Addf(p.Key+".file", "%v", unmatched)
		}
		if more := len(table.Unmatched) - mostScheduleProblems; more > 0 {
			problems.Addf(p.Key+".file", "%s: %d more rows match nothing in instance %q", path, more, instance.Shop.Name)
		}
		if table.Unmatched != nil {
			return
		}
		files.addNotes(table.Notes)
		p.schedules[instance.Shop.Name] = table.Bookings
	}
}

// ReadSchedule reads the schedule at a path, which may end in # and a pattern for the sheets of a workbook.
func (f *Files) ReadSchedule(path string, shop *models.Shop, options shopfile.ScheduleOptions) (*shopfile.ScheduleTable, error) {
	if _, err := os.Lstat(path); err != nil && strings.Contains(filepath.Base(path), "#") {
		mark := strings.LastIndex(path, "#")
		path, options.Sheets = path[:mark], path[mark+1:]
	}
	file, err := f.open(path)
	if err != nil {
		return nil, err
	}
	return shopfile.ReadSchedule(file, shop, options)
}

// LacksSchedule reports whether an instance's schedule could not be read.
func (p *Policy) LacksSchedule(instance *Instance) bool {
	_, read := p.schedules[instance.Shop.Name]
	return p.schedules != nil && !read
}

// IdentityOn covers all that decides what the policy does on an instance, apart from the problem.
func (p *Policy) IdentityOn(instance *Instance) digest.Sum {
	if p.Command != nil {
		// A program is told the shop's name, which a problem's digest leaves out.
		return digest.Of(p.identity, p.Command.contents, instance.Shop.Name)
	}
	return digest.Of(p.identity, p.schedules[instance.Shop.Name])
}
