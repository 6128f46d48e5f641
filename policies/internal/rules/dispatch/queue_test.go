package dispatch

import (
	"math/rand/v2"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// A scan would look at each of 3,000 operations 1,500 times, on average.
func TestALongQueueIsSeldomRead(t *testing.T) {
	const orders, mostLooks = 3000, 40
	for spread, book := range map[int]string{1: "one due date", 6 * orders: "spread due dates"} {
		random, jobs := rand.New(rand.NewPCG(1, 1)), make([]models.Job, orders)
		for j := range jobs {
			jobs[j] = shoptest.Job(0, 2*orders+random.IntN(spread), float64(1+random.IntN(3)), 0, 1+random.IntN(9))
		}
		for name, rule := range map[string]Rule{
			"slack": *Slack, "cr": *CR, "mdd": *MDD, "mod": *MOD, "wmod": *WMOD, "wcovert": *WCOVERT(2, 2), "atc": *ATC(3, 2),
			"atcs": *ATCS(3, 1, 2), "pt_winq": *PTWINQ, "least_setup": *LeastSetup,
		} {
			looks, plain, moves := 0, rule, *rule.motion
			moves.phase = func(o *preparedChoice, w *sim.Waiting) phase {
				looks++
				return plain.motion.phase(o, w)
			}
			moves.index = func(o *preparedChoice, w *sim.Waiting) float64 {
				looks++
				return (&round{preparedChoice: *o, rule: &plain, moves: plain.motion}).index(w)
			}
			rule.motion = &moves
			if err := sim.NewFloor(shoptest.Problem(jobs...), sim.Options{}).Run(t.Context(), New(&rule, false), sim.Future{}); err != nil {
				t.Fatal(err)
			}
			if looks < orders || looks > mostLooks*orders {
				t.Errorf("%s with %s looked at each operation %d times", name, book, looks/orders)
			}
		}
	}
}
