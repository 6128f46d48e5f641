package planning

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile"
	"github.com/shopsim/shopsim/scenarios/internal/spec"
	"github.com/shopsim/shopsim/scenarios/results"
	"github.com/shopsim/shopsim/sim"
)

// Earlier is a schedule that was handed out before.
type Earlier struct {
	Table *shopfile.ScheduleTable
	// What it has starting before Frozen stays as it is, and nothing else starts until then.
	Frozen models.Time
}

// ErrCannotKeep marks what is wrong with an earlier schedule, or with keeping it.
var ErrCannotKeep = errors.New("the frozen work cannot stay as it is")

// Check returns an error if the schedule has an operation twice.
func (e *Earlier) Check() error {
	origins := map[[2]int]string{}
	for _, b := range e.Table.Bookings {
		if other, listed := origins[[2]int{b.Job, b.Step}]; listed {
			return fmt.Errorf("%s: this operation is listed twice; the other is %s", b.Origin, other)
		}
		origins[[2]int{b.Job, b.Step}] = b.Origin
	}
	return nil
}

const (
	// A new order replaces the earlier one only if it saves this share of the cost, and more than chance explains.
	worthMoving = 0.02
	// The two are tried on at most mostTrials futures, and on about trialWork operations each.
	mostTrials, fewestTrials, trialWork = 200, 8, 300_000
)

// keeper holds an earlier schedule against today's shop.
type keeper struct {
	*Request
	shop  *models.Shop
	first []int
	// was has, by operation, its booking in the floor's units, or nil. Running steps have none. listed has the same in order of starting.
	was    []*models.Booking
	listed []models.Booking
	// frozen counts, by job, its first steps that are not planned anew.
	frozen []int
}

// planAfter makes lists that begin with the frozen part of the earlier schedule, and records in a plan what has changed.
func (r *Request) planAfter(ctx context.Context, plan *results.Plan) (*lists, error) {
	k := newKeeper(r)
	head, rest, follow, err := k.planRest(ctx)
	if err != nil {
		return nil, err
	}
	best, err := k.frozenLists(ctx, slices.Concat(head, rest), follow)
	if err != nil {
		return nil, err
	}
	plan.Kept = &results.Kept{Frozen: k.Earlier.Frozen, Gone: k.Earlier.Table.Done + len(k.Earlier.Table.Unmatched)}
	// The earlier order may no longer be possible, as when shifts run out.
	asBefore, err := k.frozenLists(ctx, k.inEarlierOrder(head, best), follow)
	if err == nil && !k.isClearlyBetter(ctx, best, asBefore) {
		best, plan.Kept.OrderKept = asBefore, true
	}
	k.addChanges(plan, best.planned.Schedule())
	return best, ctx.Err()
}

func (k *keeper) frozenLists(ctx context.Context, bookings []models.Booking, follow results.Follow) (*lists, error) {
	l, err := newLists(ctx, k.Problem, bookings, follow)
	if err == nil {
		l.freeze(k.Earlier.Frozen)
	}
	return l, err
}

func newKeeper(r *Request) *keeper {
	shop, bookings := r.Problem.Shop, r.Earlier.Table.Bookings
	k := &keeper{Request: r, shop: shop, first: firstOperations(shop)}
	k.was, k.frozen = make([]*models.Booking, shop.Operations()), make([]int, len(shop.Jobs))
	units, firstUnits := spec.NewFollower(nil, results.BySequence).MatchUnits(r.Problem, bookings), shop.FirstUnits()
	for _, b := range bookings {
		if job := &shop.Jobs[b.Job]; job.Operations[b.Step].IsWait() || job.Running && b.Step == 0 {
			continue
		}
		if b.Unit > shop.Machines[b.Machine].Units {
			b.Unit = 0
		} else if b.Unit > 0 {
			b.Unit = units[firstUnits[b.Machine]+b.Unit-1] - firstUnits[b.Machine] + 1
		}
		k.listed, k.was[k.first[b.Job]+b.Step] = append(k.listed, b), &b
	}
	for _, j := range inAssemblyOrder(shop) {
		job := &shop.Jobs[j]
		isUnfinished := func(before int) bool { return k.frozen[before] < len(shop.Jobs[before].Operations) }
		canBegin := job.Release < r.Earlier.Frozen && !slices.ContainsFunc(job.After, isUnfinished)
		for step, op := range job.Operations {
			b := k.stillPossible(j, step)
			stays := job.Running && step == 0 || op.IsWait() || b != nil && b.Start < r.Earlier.Frozen
			if !stays || !canBegin && !job.Running {
				break
			}
			k.frozen[j]++
		}
	}
	if r.Earlier.Frozen == 0 {
		clear(k.frozen)
	}
	return k
}

// stillPossible returns an operation's earlier booking, if its machine can still run it.
func (k *keeper) stillPossible(j, step int) *models.Booking {
	if b := k.was[k.first[j]+step]; b != nil && k.shop.Jobs[j].Operations[step].OptionOn(b.Machine) >= 0 {
		return b
	}
	return nil
}

// planRest times the frozen steps, and has the policy plan the others.
func (k *keeper) planRest(ctx context.Context) (head, rest []models.Booking, follow results.Follow, err error) {
	if k.Earlier.Frozen == 0 {
		rest, follow, err = k.plan(ctx, k.Problem, 0)
		return nil, rest, follow, err
	}
	frozen, ran := partOf(k.Problem, func(j int) (int, int) { return 0, k.frozen[j] }), &models.Schedule{}
	for _, b := range k.listed {
		if b.Step < k.frozen[b.Job] {
			b.Job = frozen.positions[b.Job]
			head = append(head, b)
		}
	}
	if len(frozen.jobs) > 0 {
		l, err := newLists(ctx, frozen.Problem, k.withUnitsOrWithout(head), results.ByStartTimes)
		if err != nil {
			return nil, nil, "", cmp.Or(ctx.Err(), fmt.Errorf("%w: %w", ErrCannotKeep, err))
		}
		head, ran = frozen.inWhole(bookingsOf(l.planned)), l.planned.Schedule()
	}
	left := restAfter(k.Problem, k.frozen, frozen, ran, k.Earlier.Frozen)
	if len(left.jobs) == 0 {
		return head, nil, cmp.Or(k.Follow, results.BySequence), nil
	}
	if err := k.Policy.Definition.Check(k.Policy.Policy, left.Problem); err != nil {
		return nil, nil, "", fmt.Errorf("%w, since it counts as work in progress: %w", ErrCannotKeep, err)
	}
	rest, follow, err = k.plan(ctx, left.Problem, k.Earlier.Frozen)
	return head, left.inWhole(rest), follow, err
}

// withUnitsOrWithout leaves the choice of units open on each machine for which some booking does.
func (k *keeper) withUnitsOrWithout(bookings []models.Booking) []models.Booking {
	open := map[int]bool{}
	for _, b := range bookings {
		open[b.Machine] = open[b.Machine] || b.Unit == 0
	}
	for i, b := range bookings {
		if open[b.Machine] {
			bookings[i].Unit = 0
		}
	}
	return bookings
}

// inEarlierOrder returns the frozen bookings and then the others as they were. New operations go where a new plan has them.
func (k *keeper) inEarlierOrder(head []models.Booking, fresh *lists) []models.Booking {
	var rest []models.Booking
	// reached has, by job, the latest start so far of its steps and of those that it waits for.
	reached := map[int]models.Time{}
	var reach func(j int) models.Time
	reach = func(j int) models.Time {
		if _, known := reached[j]; !known {
			reached[j] = -models.Never
			for _, before := range k.shop.Jobs[j].After {
				reached[j] = max(reached[j], reach(before))
			}
		}
		return reached[j]
	}
	for _, b := range bookingsOf(fresh.planned) {
		if b.Step < k.frozen[b.Job] || b.Machine < 0 {
			continue
		}
		if was := k.stillPossible(b.Job, b.Step); was != nil {
			b = *was
		}
		b.Start = max(b.Start, reach(b.Job))
		rest, reached[b.Job] = append(rest, b), b.Start
	}
	slices.SortStableFunc(rest, func(a, b models.Booking) int { return cmp.Compare(a.Start, b.Start) })
	for i := range rest {
		if fresh.follow != results.ByStartTimes || rest[i].Start < k.Earlier.Frozen {
			rest[i].Start = k.Earlier.Frozen
		}
	}
	return k.withUnitsOrWithout(slices.Concat(head, rest))
}

// isClearlyBetter compares two sets of lists on futures of their own, and not on those that give the risks.
func (k *keeper) isClearlyBetter(ctx context.Context, fresh, asBefore *lists) bool {
	floor, seed := sim.NewFloor(k.Problem, sim.Options{}), k.Instance.Seed.For("keeping")
	var savings []float64
	total := 0.0
	for n := range max(fewestTrials, min(mostTrials, trialWork/k.shop.Operations())) {
		if floor.Run(ctx, asBefore.controller(), sim.Sample(seed.At(n))) != nil {
			return true
		}
		before := costOf(floor)
		if floor.Run(ctx, fresh.controller(), sim.Sample(seed.At(n))) != nil {
			return false
		}
		savings, total = append(savings, before-costOf(floor)), total+before
	}
	n := float64(len(savings))
	mean, sd := stat.MeanStdDev(savings, nil)
	return mean > worthMoving*total/n && mean > 2*sd/math.Sqrt(n)
}
