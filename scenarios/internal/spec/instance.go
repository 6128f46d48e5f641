package spec

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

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
	// Digest covers the seed and all of the shop that bears on results.
	Digest [sha256.Size]byte

	actual   map[int]models.Time
	machines map[string]int
	meanTime models.Time
	demand   []demand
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
	add := func(from source, seed sim.Seed) {
		instance, err := s.instance(from, seed)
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
		for _, from := range files.load(s.files, s.Clock.Options, problems) {
			seed := fileSeed(root, from)
			if taken[seed] {
				seed = seed.For(from.Shop.Name) // instances must be independent
			}
			taken[seed] = true
			add(source{shop: from.Shop}, seed)
		}
	default:
		for n := 0; n < g.count && problems.Count() == before; n++ {
			seed, shop := root.For(g.kind).At(n), &models.Shop{}
			if g.draw != nil {
				shop = g.draw(n, seed.For("shop").Rand())
			} else {
				shop.Machines, shop.Arrivals = models.NumberedMachines(g.arrivals.Routing.Machines), g.arrivals
			}
			shop.Name = fmt.Sprintf("%s-%d", g.kind, n+1)
			add(source{shop: shop}, seed)
		}
	}
	if problems.Count() > before {
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(s.units)) {
		checkMachineName(tree.Path{{Key: "shop"}, {Key: "machines"}, {Key: name}}.String(), name, instances, problems)
	}
	return instances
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

func (s *Shop) instance(from source, seed sim.Seed) (*Instance, error) {
	shop := from.shop
	if shop.Arrivals == nil {
		shop = s.reshape(shop).InOrderOfUse()
	}
	if shop.Calendar = cmp.Or(shop.Calendar, s.Clock.calendar()); shop.Calendar == nil && s.Clock.HasStart {
		return nil, errors.New(`has a start and no unit; set shop.time_unit, such as "hour"`)
	}
	instance := &Instance{Shop: shop, Seed: seed, machines: map[string]int{}}
	for m := range shop.Machines {
		machine := &shop.Machines[m]
		instance.machines[machine.Name] = m
		if units, given := s.units[machine.Name]; given {
			machine.Units = units
		}
	}
	if shop.Arrivals != nil {
		shop.Arrivals = s.generator.stream(shop)
		shop.Arrivals.Weights = s.weights
		if s.dueDates != nil {
			shop.Arrivals.Due = s.dueDates.workContent
		}
	}
	instance.demand = demands(shop)
	if err := checkLimits(shop, instance.demand); err != nil {
		return nil, err
	}
	fillWeights(shop, s.weights, seed.For("weights"))
	if err := s.dueDates.fill(shop, seed.For("due dates")); err != nil {
		return nil, fmt.Errorf("cannot be given due dates: %w", err)
	}
	if from.actual != nil {
		instance.actual = replayedTimes(s.reshape(from.actual))
	}
	instance.meanTime, instance.Digest = shop.MeanTime(), digest(instance)
	return instance, nil
}

func checkLimits(shop *models.Shop, demands []demand) error {
	work := 0.0
	for _, d := range demands {
		work += d.work
	}
	switch a := shop.Arrivals; {
	case shop.Units() > models.MaxUnits:
		return fmt.Errorf("has %d units, beyond the limit of %d", shop.Units(), models.MaxUnits)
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

func digest(instance *Instance) [sha256.Size]byte {
	shop := instance.Shop
	content := fmt.Appendln(nil, instance.Seed, instance.actual, len(shop.Machines), len(shop.Jobs))
	put := func(numbers ...uint64) {
		for _, n := range numbers {
			content = binary.AppendUvarint(content, n)
		}
	}
	for _, m := range shop.Machines {
		put(uint64(m.Units), uint64(len(m.Name)))
		content = append(content, m.Name...)
	}
	for j := range shop.Jobs {
		job := &shop.Jobs[j]
		put(uint64(len(job.Name)))
		content = append(content, job.Name...)
		put(uint64(job.Release), uint64(job.Due), math.Float64bits(job.Weight), uint64(len(job.Operations)))
		for _, op := range job.Operations {
			put(uint64(op.Machine()), uint64(op.Time()), math.Float64bits(op.Holding()))
		}
	}
	if a := shop.Arrivals; a != nil {
		content = fmt.Appendln(content, a.Routing, a.MeanGap, a.Warmup, a.Measured, a.Due, a.Weights)
	}
	return sha256.Sum256(content)
}
