package external_test

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/external/protocol"
	"github.com/shopsim/shopsim/policies/internal/external/reward"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// auditor asks a ledger once more for what it has booked, before that is settled against the objective.
type auditor struct {
	*protocol.Controller
	unsettled float64
}

func (a *auditor) End(s *sim.State) {
	a.unsettled = a.Ledger.Collect(s)
	a.Controller.End(s)
}

// play returns an episode's rewards, and then the difference that the last had to settle.
func play(t shoptest.Failer, problem *sim.Problem, future sim.Future, asks []string, start func(queue int) int) (*sim.Floor, []float64, float64) {
	var rewards []float64
	read := func(lines []byte) (message struct {
		Type        string
		Now, Reward float64
		Queue       []struct{}
	},
	) {
		all := strings.Split(strings.TrimSpace(string(lines)), "\n")
		if err := json.Unmarshal([]byte(all[len(all)-1]), &message); err != nil {
			t.Fatal(err)
		}
		rewards = append(rewards, message.Reward)
		return message
	}
	peer := &script{answer: func(lines []byte) string {
		question := read(lines)
		if question.Type == protocol.Release {
			return fmt.Sprintf(`{"release": %v}`, question.Now+float64(start(3)))
		}
		return fmt.Sprintf(`{"start": %d}`, start(len(question.Queue)))
	}}
	a := &auditor{Controller: peer.controller(protocol.Options{Asks: asks})}
	a.Ledger = &reward.Ledger{}
	floor := shoptest.Run(t, problem, sim.Options{}, a, future)
	settled := read(peer.told).Reward
	rewards[len(rewards)-1] += a.unsettled
	return floor, rewards, settled
}

func TestRewardsAddUpToMinusEveryObjective(t *testing.T) {
	for _, objective := range slices.DeleteFunc(models.Measures(), func(m models.Measure) bool { return !m.IsObjective() }) {
		t.Run(objective.String(), func(t *testing.T) {
			shoptest.Property(t, func(t *rapid.T) {
				problem, future := anyProblem(t)
				dynamic, random := problem.Shop.Arrivals != nil, sim.NewSeed(1).Rand()
				if problem.Objective = objective; dynamic && objective == models.Makespan {
					return
				}
				floor, rewards, settled := play(t, problem, future, rapid.SampledFrom([][]string{nil, {protocol.Release}}).Draw(t, "asks"), random.IntN)
				sum, want := 0.0, floor.Value(objective)
				for _, reward := range rewards {
					sum += reward
				}
				if math.IsNaN(want) {
					want = 0
				}
				tolerance := 1e-9 * max(1, want)
				if !(math.Abs(sum+want) <= tolerance) {
					t.Fatalf("%v add up to %v, and the objective is %v", rewards, sum, want)
				}
				estimated := dynamic && (objective == models.MeanWeightedTardiness || objective == models.NormalizedTardiness)
				if !estimated && len(rewards) > 1 && (math.Abs(settled) > tolerance || slices.Max(rewards) > tolerance) {
					t.Fatalf("of %v, %v was left to settle", rewards, settled)
				}
			})
		})
	}
}

// One machine works on three jobs in order, until times 2, 5 and 9. They are due at 3, 1 and 4, and weigh 1, 2 and 3.
func TestCostIsChargedAsItArises(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 3, 1, 0, 2), shoptest.Job(0, 1, 2, 0, 3), shoptest.Job(0, 4, 3, 0, 4))
	problem.Shop = problem.Shop.MapOperations(func(op models.Operation) models.Operation { return op.WithHolding(1) })
	for objective, costs := range map[models.Measure][]float64{
		models.Makespan:          {0, 2, 3, 4},
		models.MeanFlowTime:      {0, 2, 2, 4.0 / 3},
		models.WeightedTardiness: {0, 2, 2*3 + 3*1, 3 * 4},
		models.MaxTardiness:      {0, 1, 3, 1},
		models.TardyFraction:     {0, 1.0 / 3, 1.0 / 3, 0},
		models.InventoryCost:     {0, 3, 3, 4},
	} {
		problem.Objective = objective
		_, rewards, _ := play(t, problem, sim.Future{}, nil, func(int) int { return 0 })
		if !slices.EqualFunc(rewards, costs, func(reward, cost float64) bool { return math.Abs(reward+cost) < 1e-12 }) {
			t.Errorf("%v gives the rewards %v, want minus %v", objective, rewards, costs)
		}
	}
}
