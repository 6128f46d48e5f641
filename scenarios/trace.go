package scenarios

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/shopsim/shopsim/scenarios/internal/runner"
	"github.com/shopsim/shopsim/scenarios/internal/spec"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
	"github.com/shopsim/shopsim/scenarios/results"
)

// TraceOptions pick one run, at the first point of the sweep that has the policy.
type TraceOptions struct {
	Policy      string // its label; it may be left out if there is only one
	Instance    string // the first if empty
	Replication int    // from 1; the first if 0
	// Session, if set, is as in [RunOptions].
	Session *results.Session
	// Log, if set, gets the standard error of the policy's command.
	Log io.Writer
}

const mostTraced = 5_000_000

// Trace simulates one replication exactly as Run does, and writes its operations and outages.
func (s *Scenario) Trace(ctx context.Context, dir string, options TraceOptions) (*results.Trace, error) {
	labels := s.study.Points[0].Labels()
	if options.Policy == "" && len(labels) == 1 {
		options.Policy = labels[0]
	}
	policy := slices.Index(labels, options.Policy)
	if policy < 0 {
		return nil, inputErrorf(s.source, "--policy: no policy has the label %q%s", options.Policy, tree.Suggest(options.Policy, labels))
	}
	point := slices.IndexFunc(s.study.Manifest.Points, func(p results.Point) bool { return slices.Contains(p.Policies, policy) })
	if point < 0 {
		return nil, inputErrorf(s.source, "--policy: %q does not run in the chosen case", options.Policy)
	}
	instances := s.study.Points[point].Instances
	instance, err := s.pickInstance(instances, options.Instance)
	switch {
	case err != nil:
		return nil, err
	case options.Replication < 0 || options.Replication > spec.MaxRuns:
		return nil, inputErrorf(s.source, "--replication: %d is not from 1 to %d", options.Replication, spec.MaxRuns)
	case instance.Size() > mostTraced:
		return nil, inputErrorf(s.source, "a trace holds at most %d operations; set fewer shop.generator.jobs", mostTraced)
	}
	ctx, stop, err := s.withCommands(ctx, options.Log, &s.study.Points[point].Policies[policy])
	if err != nil {
		return nil, err
	}
	defer stop()
	if err := s.claim(ctx, dir, options.Session, results.TracePart, results.ChartPart); err != nil {
		return nil, err
	}
	trace, err := runner.Trace(ctx, s.study, point, slices.Index(instances, instance), policy, max(1, options.Replication), options.Session)
	if err != nil {
		return nil, err
	}
	return trace, options.Session.Write(ctx, dir, results.TracePart, s.study.Manifest.Inputs, trace.AddTables)
}

// pickInstance finds an instance by its name, or the first for none.
func (s *Scenario) pickInstance(instances []*spec.Instance, name string) (*spec.Instance, error) {
	names := instanceNames(instances)
	if i := slices.Index(names, cmp.Or(name, names[0])); i >= 0 {
		return instances[i], nil
	}
	return nil, inputErrorf(s.source, "--instance: no instance is named %q%s", name, tree.Suggest(name, names))
}

func instanceNames(instances []*spec.Instance) []string {
	names := make([]string, len(instances))
	for i, instance := range instances {
		names[i] = instance.Shop.Name
	}
	return names
}
