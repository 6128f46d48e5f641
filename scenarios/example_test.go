package scenarios_test

import (
	"context"
	"log"
	"os"

	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/reports"
	"github.com/shopsim/shopsim/scenarios"
	"github.com/shopsim/shopsim/sim"
)

// heaviestFirst starts the waiting job with the greatest weight.
type heaviestFirst struct{}

func (h heaviestFirst) Controller(*sim.Problem, *sim.Plan) sim.Controller { return h }

func (heaviestFirst) Choose(_ *sim.State, _ int, queue []sim.Waiting) sim.Decision {
	best := 0
	for i := range queue {
		if queue[i].Weight() > queue[best].Weight() {
			best = i
		}
	}
	return sim.Start(best)
}

const twoJobs = `title = "Two jobs"
replications = 5
policies = [{ type = "fifo" }, { type = "heaviest_first" }]
shop.jobs = [
  { due = 2, operations = [{ machine = "saw", time = 2 }] },
  { due = 3, weight = 5, operations = [{ machine = "saw", time = 3 }] },
]`

// A program registers a policy of its own, and runs a scenario that names it.
func Example() {
	must(policies.Register(policies.Definition{
		Type: "heaviest_first",
		New:  func(policies.Settings) (sim.Policy, error) { return heaviestFirst{}, nil },
	}))
	scenario, err := scenarios.Parse("two-jobs.toml", twoJobs, scenarios.Overrides{})
	must(err)
	dir, err := os.MkdirTemp("", "shopsim")
	must(err)
	defer os.RemoveAll(dir)
	_, err = scenario.Run(context.Background(), dir, scenarios.RunOptions{})
	must(err)
	must(reports.Write(context.Background(), dir, reports.Options{Text: os.Stdout}))
	// Output:
	// Two jobs
	//
	// On this shop, heaviest_first is best, with weighted tardiness 3: 7 (70.0%) below fifo; nothing is
	// random, so that is exact.
	//
	//   policy          weighted tardiness  median  95th percentile  behind the best
	//   heaviest_first                   3       3                3             best
	//   fifo                            10      10               10                7
	//
	// Late more than one time in ten under heaviest_first: 1 of 2 orders
	//   order  due  on time  95% interval  median finish  90% done by
	//   J1       2       0%  exact                     5            5
	//
	// The bottleneck under heaviest_first is saw: it works 100% of the time, and the mean wait for it is
	// 1.50.
	//
	// Nothing is random in a run, so one stands for all replications, and there are no intervals over
	// them.
}

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
