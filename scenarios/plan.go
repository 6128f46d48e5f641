package scenarios

import (
	"cmp"
	"context"
	"errors"
	"io"
	"runtime"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/planning"
	"github.com/shopsim/shopsim/scenarios/internal/spec"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
	"github.com/shopsim/shopsim/scenarios/results"
	"github.com/shopsim/shopsim/sim"
)

// PlanOptions say what to plan.
type PlanOptions struct {
	// Policy is a label of the scenario's, or else a type. It is "robust" if empty.
	Policy   string
	Instance string // the first if empty
	// Follow is how people keep to the plan. If empty, that is by its start times if it holds work back, and otherwise by its sequences.
	Follow results.Follow
	// Keep is the path of an earlier schedule, or empty. What that has starting within Frozen stays as it is. Elapsed is the
	// time since its start, for one without dates. Both are numbers in the shop's unit, or durations such as "8h", or empty.
	Keep, Frozen, Elapsed string
	// Workers and Session are as in [RunOptions].
	Workers int
	Session *results.Session
	// Log, if set, gets the standard error of the policy's command.
	Log io.Writer
}

const (
	mostPlanned = 100_000
	// A plan is followed in usualFutures, or in as many as futuresWork operations allow.
	// mostFinishes bounds the memory for their quantiles.
	usualFutures, fewestFutures, futuresWork, mostFinishes = 1000, 100, 10_000_000, 20_000_000
)

// Plan makes one plan to hand out, at the point of the sweep that reports show in detail, and finds out how it holds up.
// It makes sure that dir can take the plan, but leaves the writing to package reports.
func (s *Scenario) Plan(ctx context.Context, dir string, options PlanOptions) (*results.Plan, error) {
	if options.Workers < 0 || options.Workers > mostWorkers {
		return nil, inputErrorf(s.source, "workers: %d is not from 1 to %d", options.Workers, mostWorkers)
	}
	if !slices.Contains([]results.Follow{"", results.BySequence, results.ByStartTimes, results.ByPriority}, options.Follow) {
		return nil, inputErrorf(s.source, "--follow: %q is not one of sequence, start_times, priority", options.Follow)
	}
	at, policy, err := s.pickPlanner(cmp.Or(options.Policy, "robust"))
	if err != nil {
		return nil, err
	}
	point, manifest := &s.study.Points[at], s.study.Manifest
	workers := cmp.Or(options.Workers, runtime.GOMAXPROCS(0))
	r := &planning.Request{Policy: policy, Follow: options.Follow, Workers: workers, Session: options.Session}
	if r.Instance, err = s.pickInstance(point.Instances, options.Instance); err != nil {
		return nil, err
	}
	r.Problem, r.Hidden = point.Problem(r.Instance)
	if err := s.checkPlannable(policy, r.Problem); err != nil {
		return nil, err
	}
	r.Futures = s.futuresFor(r.Instance.Shop, point.Replications)
	kept, err := s.readEarlier(dir, options, r, point.Shop.Clock, &manifest)
	if err != nil {
		return nil, err
	}
	ctx, stop, err := s.withCommands(ctx, options.Log, policy)
	if err != nil {
		return nil, err
	}
	defer stop()
	if err := s.claim(ctx, dir, options.Session); err != nil {
		return nil, err
	}
	if err := options.Session.Check(ctx, dir, &manifest, results.PlanPart); err != nil {
		return nil, err
	}
	plan, err := planning.Make(ctx, r)
	if errors.Is(err, planning.ErrCannotKeep) {
		return nil, inputErrorf(s.source, "--keep: %v", err)
	} else if err != nil {
		return nil, err
	}
	if plan.Kept != nil {
		plan.Kept.Path, plan.Kept.Copy = options.Keep, kept
	}
	manifest.Command, manifest.Build.Version = s.command("plan", options.arguments()...), Version()
	plan.Manifest, plan.Point = &manifest, at
	plan.Trace.Policy = results.Policy{Label: policy.Label, Type: policy.Definition.Type}
	plan.Trace.Levels = manifest.Describe(&manifest.Points[at])
	return plan, nil
}

func (o *PlanOptions) arguments() (arguments []string) {
	flags := [][2]string{
		{"--policy", o.Policy}, {"--instance", o.Instance}, {"--follow", string(o.Follow)},
		{"--keep", o.Keep}, {"--frozen", o.Frozen}, {"--elapsed", o.Elapsed},
	}
	for _, flag := range flags {
		if flag[1] != "" {
			arguments = append(arguments, flag[:]...)
		}
	}
	return arguments
}

// pickPlanner finds a policy by its label, by its type among the scenario's, or among all types, and a point at which it runs.
func (s *Scenario) pickPlanner(name string) (point int, policy *spec.Policy, err error) {
	m := &s.study.Manifest
	point, listed := m.Focus(), slices.IndexFunc(m.Policies, func(p results.Policy) bool { return p.Label == name })
	if listed < 0 {
		listed = slices.IndexFunc(s.study.Points[point].Policies, func(p spec.Policy) bool { return p.Definition.Type == name })
	}
	if listed < 0 {
		if policy = spec.NewPolicy(name); policy == nil {
			suggestion := tree.Suggest(name, s.study.Points[0].Labels())
			return 0, nil, inputErrorf(s.source, "--policy: no policy has the label or the type %q%s", name, suggestion)
		}
		return point, policy.Unrevised(), nil
	}
	if runs := func(p results.Point) bool { return slices.Contains(p.Policies, listed) }; !runs(m.Points[point]) {
		if point = slices.IndexFunc(m.Points, runs); point < 0 {
			return 0, nil, inputErrorf(s.source, "--policy: %q does not run in the chosen case", name)
		}
	}
	return point, s.study.Points[point].Policies[listed].Unrevised(), nil
}

func (s *Scenario) checkPlannable(policy *spec.Policy, problem *sim.Problem) error {
	switch shop := problem.Shop; {
	case shop.Arrivals != nil:
		return inputErrorf(s.source, "a plan needs a list of orders, and this shop has random arrivals")
	case policy.Foresight() != sim.Blind:
		return inputErrorf(s.source, "--policy: %q sees the future, so no shop could follow its plan", policy.Label)
	case shop.Operations() > mostPlanned:
		return inputErrorf(s.source, "a plan holds at most %d operations, and this shop has %d; leave out the latest orders",
			mostPlanned, shop.Operations())
	}
	if err := policy.Definition.Check(policy.Policy, problem); err != nil {
		return inputErrorf(s.source, "--policy: %v", err)
	}
	return nil
}

// futuresFor returns in how many futures a plan is followed. A scenario's replications are meant for means, and are often
// too few for the date of a promise, so they count only if they are more, or if the command line gives them.
func (s *Scenario) futuresFor(shop *models.Shop, replications int) int {
	if !slices.ContainsFunc(s.overrides.Sets, func(set string) bool {
		key, _, _ := strings.Cut(set, "=")
		return strings.TrimSpace(key) == "replications"
	}) {
		replications = max(replications, fewestFutures, min(usualFutures, futuresWork/shop.Operations()))
	}
	return min(replications, mostFinishes/len(shop.Jobs))
}
