package spec

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
	"github.com/shopsim/shopsim/sim"
)

// Instance is a shop that is ready to run.
type Instance struct {
	Shop *models.Shop
	// Seed is the root of all the instance's draws.
	Seed sim.Seed
	// Unit is that of its times, or zero.
	Unit time.Duration

	actual   map[int]models.Time
	machines map[string]int
	// The source also names the machines of steps that are done. Its families are those of its jobs and tables.
	named    []models.Machine
	families []string
	// seconds is the arithmetic for its unit of time, whether or not the shop needs it.
	seconds  models.Seconds
	meanTime models.Time
	demand   []demand
	gaps     gaps
	// extras are the sources of the orders that were added to it.
	extras []source
	// tiered says that the weights which it lacked go by position.
	tiered bool
}

// Size returns about how many operations a replication simulates.
func (i *Instance) Size() int {
	if a := i.Shop.Arrivals; a != nil {
		return (a.Warmup + a.Measured) * (a.Routing.Operations[0] + a.Routing.Operations[1]) / 2
	}
	return i.Shop.Operations()
}

// Instances makes the shop's instances, or records why it cannot and returns nil.
func (s *Shop) Instances(files *Files, seed int64, problems *tree.Problems) []*Instance {
	root, before := sim.NewSeed(seed), problems.Count()
	var instances []*Instance
	extras := s.extras(files, problems)
	if problems.Count() > before {
		return nil
	}
	add := func(from source, seed sim.Seed) {
		instance, err := s.instance(from, extras, seed, problems)
		if err != nil {
			problems.Addf("shop", "instance %q %v", from.shop.Name, err)
		}
		instances = append(instances, instance)
	}
	switch g := s.generator; {
	case s.inline != nil:
		add(*s.inline, root.For("named"))
	case g == nil:
		taken := map[sim.Seed]bool{}
		for _, from := range s.ReadFiles(files, problems) {
			seed := fileSeed(root, from)
			if taken[seed] {
				seed = seed.For(from.Shop.Name) // instances must be independent
			}
			taken[seed] = true
			add(source{shop: from.Shop, unit: from.Unit}, seed)
		}
	default:
		for n := 0; n < g.count && problems.Count() == before; n++ {
			seed := root.For(g.kind).At(n)
			add(source{shop: g.generate(n, seed)}, seed)
		}
	}
	if problems.Count() > before {
		return nil
	}
	s.checkNames(instances, problems)
	return instances
}

// ForTraining returns a new instance from the generator, or else one of those that the shop has.
func (s *Shop) ForTraining(instances []*Instance, seed sim.Seed) (*Instance, error) {
	n := seed.For("number").Rand().IntN(len(instances))
	if s.generator == nil {
		return instances[n], nil
	}
	shop := s.generator.generate(n, seed)
	shop.Name = s.generator.kind + "-training"
	instance, err := s.instance(source{shop: shop}, instances[n].extras, seed, &tree.Problems{})
	if err != nil {
		return nil, fmt.Errorf("its instance %w", err)
	}
	return instance, nil
}

// fileSeed leaves out the file's name and all that a what-if may change, so that comparisons stay
// paired. Benchmark files all have the same names within, so the first job's route tells them apart.
func fileSeed(root sim.Seed, from shopfile.Instance) sim.Seed {
	if !from.Numbered {
		return root.For("named")
	}
	seed := root.For("numbered")
	for _, op := range from.Shop.Jobs[0].Operations {
		seed = seed.For(from.Shop.Machines[op.Machine()].Name)
	}
	return seed
}

// checkNames records a problem for each machine or family that the shop's keys name and no instance has.
func (s *Shop) checkNames(instances []*Instance, problems *tree.Problems) {
	for _, name := range slices.Sorted(maps.Keys(s.units)) {
		checkMachineName(shopKey("machines", name), name, instances, problems)
	}
	for _, name := range slices.Sorted(maps.Keys(s.initialFamilies)) {
		checkMachineName(shopKey("initial_family", name), name, instances, problems)
	}
	for _, entry := range s.shifts {
		for _, name := range entry.machines {
			checkMachineName(entry.key+".machine", name, instances, problems)
		}
	}
	for _, entry := range s.setups {
		for _, name := range entry.machines {
			checkMachineName(entry.key+".machine", name, instances, problems)
		}
	}
	s.checkFamilies(instances, problems)
	for _, instance := range instances {
		unit := 0
		for _, machine := range instance.Shop.Machines {
			for range machine.Units {
				if instance.Shop.Hours.Unit(unit).Share() == 0 {
					problems.Notef("shifts", "a unit of machine %q has no weekly shift, "+
						"so it is open only on the dates given", machine.Name)
				}
				unit++
			}
		}
	}
}

func (s *Shop) instance(from source, extras []source, seed sim.Seed, problems *tree.Problems) (_ *Instance, err error) {
	for _, extra := range extras {
		if from, err = from.with(extra, problems); err != nil {
			return nil, err
		}
	}
	instance, err := s.equip(from.shop)
	if err != nil {
		return nil, err
	}
	shop := instance.Shop
	if shop.Arrivals != nil {
		shop.Arrivals = s.generator.stream(shop)
		shop.Arrivals.Weights = s.weights
		if s.dueDates != nil {
			shop.Arrivals.Due = s.dueDates.workContent
		}
	}
	instance.extras = extras
	instance.Seed, instance.demand, instance.Unit = seed, demands(shop), cmp.Or(from.unit, s.Clock.Unit)
	order, err := assemblyOrder(shop)
	if err := cmp.Or(err, checkLimits(shop), checkRunning(shop), checkHours(instance)); err != nil {
		return nil, err
	}
	markComponents(shop)
	instance.gaps, instance.tiered = gapsIn(shop), s.weights.Tiers
	fillWeights(shop, s.weights, seed.For("weights"))
	if err := s.dueDates.fill(shop, order, seed.For("due dates")); err != nil {
		return nil, fmt.Errorf("cannot be given due dates: %w", err)
	}
	deriveComponents(shop, order)
	if from.actual != nil {
		instance.actual = replayedTimes(s.reshape(from.actual))
	}
	instance.meanTime = shop.MeanTime()
	return instance, nil
}

// equip returns an instance with a source's jobs, on machines that have their units, hours and setups.
func (s *Shop) equip(from *models.Shop) (*Instance, error) {
	if err := s.checkReshaping(from); err != nil {
		return nil, err
	}
	shop := &models.Shop{Name: from.Name, Machines: from.Machines, Arrivals: from.Arrivals}
	if from.Arrivals == nil {
		shop = s.reshape(from)
		if !listsMachinesByUse(shop) {
			shop = shop.InOrderOfUse()
		}
	}
	if shop.Calendar = cmp.Or(shop.Calendar, s.Clock.calendar()); shop.Calendar == nil && s.Clock.HasStart {
		return nil, errors.New(`has a start and no unit; set shop.time_unit, such as "hour"`)
	}
	if len(shop.Machines) == 0 {
		return nil, errors.New("has only waits, and no operation on a machine")
	}
	instance := &Instance{Shop: shop, machines: map[string]int{}, named: from.Machines, seconds: models.SecondsIn(s.Clock.Unit)}
	for m := range shop.Machines {
		machine := &shop.Machines[m]
		instance.machines[machine.Name] = m
		if units, given := s.units[machine.Name]; given {
			machine.Units = units
		}
	}
	if shop.Units() > models.MaxUnits {
		return nil, fmt.Errorf("has %d units, beyond the limit of %d", shop.Units(), models.MaxUnits)
	}
	if err := cmp.Or(s.addHours(instance, from), s.addSetups(instance, from)); err != nil {
		return nil, err
	}
	if shop.Calendar != nil {
		instance.seconds = models.SecondsIn(shop.Calendar.Unit)
	}
	if holdsRounded(shop, instance.seconds) {
		shop.Seconds = instance.seconds
	}
	return instance, nil
}

// listsMachinesByUse reports whether [models.Shop.InOrderOfUse] would change nothing. An instance
// then shares its source's operations, which take most of a large shop's memory.
func listsMachinesByUse(shop *models.Shop) bool {
	used := 0
	for j := 0; j < len(shop.Jobs) && used < len(shop.Machines); j++ {
		for _, op := range shop.Jobs[j].Operations {
			for i := 0; i < op.Options() && !op.IsWait(); i++ {
				machine := op.Option(i).Machine
				if machine > used {
					return false
				}
				used = max(used, machine+1)
			}
		}
	}
	return used == len(shop.Machines)
}

func checkLimits(shop *models.Shop) error {
	work := 0.0
	for j := range shop.Jobs {
		for _, op := range shop.Jobs[j].Operations {
			work += op.Time().Float()
		}
	}
	switch a := shop.Arrivals; {
	case a == nil && work > models.MaxWork.Float():
		return fmt.Errorf("has %.3g time units of work, beyond the limit of %.3g; use a larger time unit", work, models.MaxWork.Float())
	case a != nil && a.MeanGap.Scale(float64(a.Warmup+a.Measured)) > models.MaxWork:
		return fmt.Errorf("would run beyond time %.3g; use a larger time unit or fewer jobs", models.MaxWork.Float())
	}
	return nil
}

func replayedTimes(mirror *models.Shop) map[int]models.Time {
	actual, number := map[int]models.Time{}, 0
	for j := range mirror.Jobs {
		for _, op := range mirror.Jobs[j].Operations {
			if op.Time() != notReplayed {
				actual[number] = op.Time()
			}
			number++
		}
	}
	return actual
}
