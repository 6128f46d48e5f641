package external_test

import (
	"bytes"
	"context"
	"os"
	"reflect"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/external"
	"github.com/shopsim/shopsim/policies/internal/external/program"
	"github.com/shopsim/shopsim/policies/internal/external/protocol"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func TestMain(m *testing.M) {
	var stop func()
	shoptest.Context, stop = program.Allow(context.Background(), nil)
	defer stop()
	m.Run()
}

const sptInPython = `import shopsim
shopsim.serve(lambda choice, run: shopsim.smallest(choice["queue"], lambda waiting: waiting["time"]))`

func atcInPython(t shoptest.Failer) string {
	code, err := os.ReadFile("../../../docs/guides/python/atc.py")
	if err != nil {
		t.Fatal(err)
	}
	return string(code)
}

func pythonPolicy(t shoptest.Failer, code string, options protocol.Options) *external.Policy {
	return &external.Policy{Command: program.Command{Words: shoptest.Python(t, code)}, Options: options, Timeout: time.Minute}
}

// script is a peer in this process. It is handed all lines since its last answer.
type script struct {
	answer func(lines []byte) string
	told   []byte
}

func (s *script) Tell(lines []byte) error {
	s.told = bytes.Clone(lines)
	return nil
}

func (s *script) Ask(lines []byte, _ int, _ bool) ([]byte, error) {
	return []byte(s.answer(lines)), nil
}

func (*script) Blame(err error) error { return err }

func (s *script) controller(options protocol.Options) *protocol.Controller {
	return &protocol.Controller{Options: options, Open: func(*sim.State) (*protocol.Conversation, error) { return protocol.NewConversation(s), nil }}
}

// converse runs a problem, and returns the last lines, which had no answer.
func converse(t shoptest.Failer, problem *sim.Problem, options protocol.Options, hidden sim.Options, future sim.Future, answer func(lines []byte) string) []byte {
	t.Helper()
	peer := &script{answer: answer}
	shoptest.Run(t, problem, hidden, peer.controller(options).ForFloor(), future)
	return peer.told
}

const everyFeature = models.Ranges<<1 - 1

// anyProblem draws an awkward one with any features and disturbances. One in four is dynamic.
func anyProblem(t *rapid.T) (*sim.Problem, sim.Future) {
	problem := shoptest.Awkward(t, 6, 4)
	if rapid.IntRange(0, 3).Draw(t, "static") == 3 {
		problem = dynamicShop(2, 8)
		arrivals := problem.Shop.Arrivals
		arrivals.Routing = models.Routing{Machines: 2, Operations: [2]int{1, 3}, Times: [2]int{0, 6}, Revisits: true}
		arrivals.Warmup, arrivals.MeanGap, arrivals.Due.Factor, arrivals.Weights.Tiers = 2, shoptest.T(8), 1.2, true
	}
	shoptest.Furnish(t, problem.Shop, shoptest.SomeOf(t, everyFeature))
	if shop := problem.Shop; shop.Hours != nil && shop.Arrivals != nil {
		shop.Arrivals.MeanGap *= 10
	}
	shoptest.Disturb(t, problem)
	return problem, sim.Sample(sim.NewSeed(rapid.Int64().Draw(t, "seed")))
}

// withoutNumbers returns a record without the numbers of operations. A dynamic shop uses those again,
// and does so later where a controller observes.
func withoutNumbers(floor *sim.Floor) []models.Execution {
	steps := shoptest.Steps(floor.Schedule())
	for i := range steps {
		steps[i].Operation = 0
	}
	return steps
}

func TestRulesInPythonMakeTheBuiltInRulesSchedules(t *testing.T) {
	for name, c := range map[string]struct {
		code string
		rule *dispatch.Rule
	}{"spt": {sptInPython, dispatch.SPT}, "atc": {atcInPython(t), dispatch.ATC(3, 2)}} {
		t.Run(name, func(t *testing.T) {
			policy := pythonPolicy(t, c.code, protocol.Options{})
			shoptest.Property(t, func(t *rapid.T) {
				problem, future := anyProblem(t)
				policy.Options.Routing = sim.Routing(rapid.IntRange(0, int(sim.FirstFree)).Draw(t, "routing"))
				builtIn := dispatch.Policy{Rule: c.rule, Routing: policy.Options.Routing}
				got := withoutNumbers(shoptest.Run(t, problem, sim.Options{}, policy.Controller(problem, nil), future))
				if want := withoutNumbers(shoptest.Run(t, problem, sim.Options{}, builtIn.Controller(problem, nil), future)); !reflect.DeepEqual(got, want) {
					t.Fatalf("got %v, want %v", got, want)
				}
			})
		})
	}
}

// The program reads the hours in the shop message, and shopsim works its open times out from the shifts.
func TestTheShopMessageGivesTheOpenTimesOfTheFloor(t *testing.T) {
	policy := pythonPolicy(t, `import shopsim
def choose(choice, run):
    for time, open_time in [(choice["now"], choice["open_now"])] + [(w["due"], w["open_due"]) for w in choice["queue"]]:
        assert abs(run.open_time(choice["machine"], time) - open_time) < 1e-5, (time, open_time, run.shop["hours"])
    return 0
shopsim.serve(choose)`, protocol.Options{})
	shoptest.Property(t, func(t *rapid.T) {
		problem := shoptest.Awkward(t, 6, 2)
		shoptest.Hours(t, problem.Shop, false)
		for j := range problem.Shop.Jobs {
			problem.Shop.Jobs[j].Due = shoptest.T(rapid.IntRange(-400, 800).Draw(t, "due"))
		}
		shoptest.Run(t, problem, sim.Options{}, policy.Controller(problem, nil), sim.Future{})
	})
}
