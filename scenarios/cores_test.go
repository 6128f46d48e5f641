package scenarios_test

import (
	"context"
	"runtime"
	"strconv"
	"testing"

	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/scenarios"
	"github.com/shopsim/shopsim/sim"
)

// borrower plans once it holds the cores of all other workers. Its plan tells the cores that it could get.
type borrower struct{ heaviestFirst }

func (borrower) Plan(ctx context.Context, _ *sim.Problem, _ sim.Seed) (*sim.Plan, error) {
	spare, _ := ctx.Value(sim.SpareCoresKey{}).(chan struct{})
	others := cap(spare) - 1
	for range others {
		<-spare
	}
	runtime.Gosched()
	cores := 1 + others + len(spare)
	for range others {
		spare <- struct{}{}
	}
	return &sim.Plan{Facts: []sim.Fact{{Name: "cores", Number: float64(cores)}}}, nil
}

func init() {
	must(policies.Register(policies.Definition{Type: "borrower", New: func(policies.Settings) (sim.Policy, error) { return borrower{}, nil }}))
}

// With 3 workers the others wait for the plan, and with 40 some have nothing to do.
func TestOnePlanGetsTheCoresOfAllWorkersAndNoMore(t *testing.T) {
	for _, workers := range []int{1, 3, 40} {
		dir := t.TempDir()
		runIn(t, dir, parse(t, "replications = 12\nnoise.level = 0.1\n"+random+"[[policies]]\ntype = \"borrower\"\n"), scenarios.RunOptions{Workers: workers})
		expect(t, column(t, dir, "plans.csv", "value", "cores"), strconv.Itoa(workers))
	}
}
