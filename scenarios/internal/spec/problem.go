package spec

import (
	"maps"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
	"github.com/shopsim/shopsim/sim"
)

// Problem returns what policies may know of an instance under these settings, and the floor's
// options with what they may not.
func (s *Settings) Problem(instance *Instance, problems *tree.Problems) (*sim.Problem, sim.Options) {
	shop := instance.Shop
	problem := &sim.Problem{Shop: shop, Objective: s.Objective, Noise: s.noise.Noise}
	options := sim.Options{Actual: instance.actual}
	if s.noise.onMeanTime {
		problem.Noise.Base = instance.meanTime
	}
	if problem.Noise.IsZero() {
		problem.Noise = models.Noise{}
	}
	for m, machine := range shop.Machines {
		if f := s.failures.of(machine.Name).on(instance, problems); f != (models.Failures{}) {
			if problem.Failures == nil {
				problem.Failures = make([]models.Failures, len(shop.Machines))
			}
			problem.Failures[m] = f
		}
	}
	for _, o := range s.outages {
		var used bool
		switch o.Machine, used = instance.machines[o.machine]; {
		case !used:
		case o.Unit >= shop.Machines[o.Machine].Units:
			problems.Addf(o.key+".unit", "machine %q has only %d", o.machine, shop.Machines[o.Machine].Units)
		case o.announced:
			problem.Outages = append(problem.Outages, o.Outage)
		default:
			options.Unannounced = append(options.Unannounced, o.Outage)
		}
	}
	outages := slices.Concat(problem.Outages, options.Unannounced)
	if shop.Seconds != instance.seconds && instance.disturbedByRounded(outages, problem.Failures) {
		problem.Shop = new(*shop)
		problem.Shop.Seconds = instance.seconds
	}
	return problem, options
}

// CheckNames records a problem for each machine that the settings name and no instance has.
func (s *Settings) CheckNames(instances []*Instance, problems *tree.Problems) {
	for _, name := range slices.Sorted(maps.Keys(s.failures.machines)) {
		checkMachineName(s.failures.machines[name].key, name, instances, problems)
	}
	for _, o := range s.outages {
		checkMachineName(o.key+".machine", o.machine, instances, problems)
	}
}

func checkMachineName(key, name string, instances []*Instance, problems *tree.Problems) {
	for _, instance := range instances {
		if _, used := instance.machines[name]; used || slices.ContainsFunc(instance.named, func(m models.Machine) bool { return m.Name == name }) {
			return
		}
	}
	problems.Addf(key, "no job uses a machine named %q%s", name, tree.Suggest(name, slices.Sorted(maps.Keys(instances[0].machines))))
}
