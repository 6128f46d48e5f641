package dispatch_test

import (
	"math"
	"slices"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// probe notes a rule's index of the operation numbered 1, when it first waits at a choice.
type probe struct {
	*dispatch.Rule
	indexes []float64
}

func (p *probe) Choose(s *sim.State, unit int, queue []sim.Waiting) sim.Decision {
	if at := dispatch.Position(queue, 1); at >= 0 {
		p.indexes = append(p.indexes, p.Index(dispatch.ChoiceOf(s, unit), &queue[at]))
	}
	return sim.Start(0)
}

// At t = 5 a job with r = 1, w = 2 and P = 16 waits for its second step, with p = 6 and R = 12.
// The queue's mean time is 7, and 7 of work waits at the job's next machine.
func TestIndexesHaveTheirValues(t *testing.T) {
	const tick = float64(models.TimeUnit)
	for name, c := range map[string]struct {
		rule          *dispatch.Rule
		due           int
		holding, want float64
	}{
		"fifo":              {dispatch.FIFO, 33, 0, 5 * tick},
		"spt":               {dispatch.SPT, 33, 0, 6 * tick},
		"lpt":               {dispatch.LPT, 33, 0, -6 * tick},
		"wspt":              {dispatch.WSPT, 33, 0, 3 * tick},
		"edd":               {dispatch.EDD, 33, 0, 33 * tick},
		"mwkr":              {dispatch.MWKR, 33, 0, -12 * tick},
		"lwkr":              {dispatch.LWKR, 33, 0, 12 * tick},
		"pt_winq":           {dispatch.PTWINQ, 33, 0, 13 * tick},
		"slack":             {dispatch.Slack, 33, 0, 16 * tick},
		"srpt":              {dispatch.SRPT, 33, 0, 16.0 / 12},
		"cr":                {dispatch.CR, 33, 0, 28.0 / 12},
		"mdd":               {dispatch.MDD, 33, 0, 33 * tick},
		"mdd, late":         {dispatch.MDD, 9, 0, 17 * tick},
		"odd":               {dispatch.ODD, 33, 0, 21 * tick},
		"mod":               {dispatch.MOD, 33, 0, 21 * tick},
		"mod, late":         {dispatch.MOD, 9, 0, 11 * tick},
		"wmod":              {dispatch.WMOD, 33, 0, 8 * tick},
		"wmod, late":        {dispatch.WMOD, 9, 0, 3 * tick},
		"hyb, a mean load":  {dispatch.HYB, 33, 0, 21 * tick},
		"wcovert":           {dispatch.WCOVERT(2, 4), 33, 0, -2 * (1 - 16.0/96) / (6 * tick)},
		"wcovert, late":     {dispatch.WCOVERT(2, 4), 9, 0, -2 / (6 * tick)},
		"wcovert, far off":  {dispatch.WCOVERT(2, 4), 200, 0, 0},
		"atc":               {dispatch.ATC(3, 2), 33, 0, math.Log(3) + 4.0/21},
		"atc, late":         {dispatch.ATC(3, 2), 9, 0, math.Log(3)},
		"atc by lead times": {dispatch.ATCWithLeadTimes(2, []float64{0, 10 * tick}), 33, 0, math.Log(3) + 12.0/14},
		"exp_et, late":      {dispatch.ExpET(2), 9, 3, -2 / (6 * tick)},
		"exp_et, no cost":   {dispatch.ExpET(2), 24, 0, -2 * math.Exp(-0.5) / (6 * tick)},
		"exp_et, near":      {dispatch.ExpET(4), 24, 3, -2 * math.Exp(-0.25*5/3) / (6 * tick)},
		"exp_et, early":     {dispatch.ExpET(2), 24, 3, 0.125 / 9 / (6 * tick)},
		"exp_et, far off":   {dispatch.ExpET(2), 99, 3, 3 / (6 * tick)},
	} {
		problem := shoptest.Problem(shoptest.Job(1, c.due, 2, 2, 4, 0, 6, 1, 6), shoptest.Job(5, 9, 1, 0, 8), shoptest.Job(0, 9, 1, 1, 9),
			shoptest.Job(1, 9, 1, 1, 7), shoptest.Job(99, 9, 1, 2, 2))
		for step, share := range []float64{1.0 / 3, 2.0 / 3, 5} {
			op := &problem.Shop.Jobs[0].Operations[step]
			*op = models.NewOperation(op.Machine(), op.Time(), share*c.holding)
		}
		p := &probe{Rule: c.rule.For(problem)}
		shoptest.Run(t, problem, sim.Options{}, p, sim.Future{})
		if got := p.indexes[0]; !(math.Abs(got-c.want) <= 1e-12*math.Abs(c.want)) {
			t.Errorf("%s is %v, want %v", name, got, c.want)
		}
	}
}

// In a dynamic shop whose later machines have longer times, only the last is above the mean load.
func TestHYBFindsTheBottleneckOfADynamicShop(t *testing.T) {
	problem := &sim.Problem{Shop: &models.Shop{Machines: models.NumberedMachines(3), Arrivals: &models.Arrivals{
		Routing: models.Routing{Machines: 3, Operations: [2]int{3, 3}, Times: [2]int{1, 9}, Imbalance: 0.3},
		MeanGap: shoptest.T(8), Measured: 100, Due: &models.WorkContent{Factor: 3},
	}}}
	byMachine := &dispatch.Rule{Fixed: dispatch.OperationDue, Live: func(c dispatch.Choice, w *sim.Waiting) float64 {
		return []*dispatch.Rule{dispatch.MOD, dispatch.MOD, dispatch.MDD}[c.Machine].Live(c, w)
	}}
	schedule := func(rule *dispatch.Rule) []models.Execution {
		return shoptest.Run(t, problem, sim.Options{}, rule.For(problem), sim.Sample(1)).Schedule().Operations
	}
	if got := schedule(dispatch.HYB); !slices.Equal(got, schedule(byMachine)) || slices.Equal(got, schedule(dispatch.MOD)) {
		t.Error("it is not MOD on the first two machines and MDD on the last")
	}
}

func TestALastOperationHasNoNextQueue(t *testing.T) {
	p := &probe{Rule: dispatch.PTWINQ}
	shoptest.Run(t, shoptest.Problem(shoptest.Job(0, 0, 1, 0, 3), shoptest.Job(0, 0, 1, 0, 2)), sim.Options{}, p, sim.Future{})
	if got := p.indexes[0]; got != float64(shoptest.T(2)) {
		t.Errorf("the index is %v ticks, not its own time", got)
	}
}
