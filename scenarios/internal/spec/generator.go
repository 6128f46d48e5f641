package spec

import (
	"fmt"
	"math/rand/v2"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/generate"
	"github.com/shopsim/shopsim/models/shopfile"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
	"github.com/shopsim/shopsim/sim"
)

// generator is [shop.generator]. It has either draw or arrivals.
type generator struct {
	kind  string
	count int
	size  float64 // operations in an instance, at most

	draw func(number int, random *rand.Rand) *models.Shop
	// dueDates applies if the scenario gives no rule.
	dueDates *dueRule

	arrivals    *models.Arrivals
	utilization float64
}

const (
	mostInstances = 100_000
	mostArrivals  = 100_000_000
)

func readGenerator(r *tree.Reader) *generator {
	r.Require("type")
	kind := r.Choice("type", "", "random", "dynamic", "bottleneck", "automotive")
	g := &generator{kind: kind, count: r.Whole("count", 1, 1, mostInstances)}
	switch g.kind {
	case "random":
		g.readRandom(r)
	case "dynamic":
		g.readDynamic(r)
	case "bottleneck":
		g.readBottleneck(r)
	case "automotive":
		g.size, g.dueDates = generate.AutomotiveOperations, &dueRule{workContent: &models.WorkContent{Factor: 2}}
		g.draw = func(_ int, random *rand.Rand) *models.Shop { return withoutWeights(generate.Automotive(random)) }
	default:
		return g
	}
	if g.size > models.MaxOperations {
		r.Errorf("jobs", "an instance would have up to %.0f operations, beyond the limit of %d", g.size, models.MaxOperations)
	}
	r.Close()
	return g
}

// generate makes the n-th shop, counted from 0.
func (g *generator) generate(n int, seed sim.Seed) *models.Shop {
	shop := &models.Shop{}
	if g.draw != nil {
		shop = g.draw(n, seed.For("shop").Rand())
	} else {
		shop.Machines, shop.Arrivals = models.NumberedMachines(g.arrivals.Routing.Machines), g.arrivals
		shop.Families = models.NumberedFamilies(g.arrivals.Routing.Families)
	}
	shop.Name = fmt.Sprintf("%s-%d", g.kind, n+1)
	return shop
}

func readRouting(r *tree.Reader) models.Routing {
	const mostSteps = 10_000
	r.Require("machines")
	before := r.Problems()
	routing := models.Routing{Machines: r.Whole("machines", 1, 1, models.MaxUnits), Revisits: r.Switch("revisits", false)}
	routing.Operations = r.Range("operations", [2]int{routing.Machines, routing.Machines}, 1, mostSteps)
	routing.Times = r.Range("times", [2]int{5, 99}, 0, 1e9)
	routing.Imbalance = r.Number("imbalance", 0, 0, 1)
	if r.Has("alternatives") {
		routing.Alternatives = readAlternatives(r, min(routing.Machines, models.MaxOptions))
	}
	if r.Has("families") {
		routing.Families = r.Whole("families", 0, 0, models.MaxFamilies)
	}
	if r.Problems() == before && r.Has("machines") && !routing.Revisits && routing.Operations[1] > routing.Machines {
		r.Errorf("operations", "a job cannot have %d operations on %d machines unless revisits = true",
			routing.Operations[1], routing.Machines)
	}
	return routing
}

// readAlternatives takes one number for both the least and the most, so that it can be swept.
func readAlternatives(r *tree.Reader, most int) [2]int {
	if _, isNumber := tree.AsNumber(r.Raw("alternatives")); isNumber {
		count := r.Whole("alternatives", 1, 1, most)
		return [2]int{count, count}
	}
	return r.Range("alternatives", [2]int{1, 1}, 1, most)
}

func (g *generator) readRandom(r *tree.Reader) {
	r.Require("jobs")
	routing, jobs := readRouting(r), r.Whole("jobs", 1, 1, models.MaxOperations)
	g.size = float64(max(jobs*routing.Operations[1]*max(1, routing.Alternatives[1]/2), routing.Machines))
	g.draw = func(_ int, random *rand.Rand) *models.Shop {
		return withoutWeights(generate.Random(routing, jobs, random))
	}
}

// readBottleneck goes through the paper's eight problem sets in turn, for the keys that are not given.
func (g *generator) readBottleneck(r *tree.Reader) {
	base := generate.Bottleneck{Jobs: r.Whole("jobs", 20, 1, models.MaxOperations), CostRatio: r.Number("cost_ratio", 5, 0, 1e6)}
	bottlenecks, tardy, spread := []int{1, 2}, []float64{0.2, 0.4}, []float64{1.2, 0.6}
	if r.Has("bottlenecks") {
		bottlenecks = []int{r.Whole("bottlenecks", 1, 1, 2)}
	}
	if r.Has("tardy_factor") {
		tardy = []float64{r.Number("tardy_factor", 0, 0, 1)}
	}
	if r.Has("due_range") {
		spread = []float64{r.Number("due_range", 0, 0, 2)}
	}
	g.size = float64(5 * base.Jobs)
	g.draw = func(number int, random *rand.Rand) *models.Shop {
		set := base
		set.DueRange, number = spread[number%len(spread)], number/len(spread)
		set.TardyFactor, number = tardy[number%len(tardy)], number/len(tardy)
		set.Bottlenecks = bottlenecks[number%len(bottlenecks)]
		return set.Draw(random)
	}
}

func withoutWeights(shop *models.Shop) *models.Shop {
	for j := range shop.Jobs {
		shop.Jobs[j].Weight = shopfile.NoWeight
	}
	return shop
}

func (g *generator) readDynamic(r *tree.Reader) {
	r.Require("jobs", "utilization")
	g.arrivals = &models.Arrivals{
		Routing: readRouting(r), Measured: r.Whole("jobs", 1, 1, mostArrivals), Warmup: r.Whole("warmup", 500, 0, mostArrivals),
	}
	g.size = float64(g.arrivals.Routing.Machines)
	if g.utilization = r.Number("utilization", 0.5, 1e-6, 1e6); g.utilization >= 1 {
		r.Errorf("utilization", "must be below 1: at a load of %v queues grow without end", g.utilization)
	}
	if g.arrivals.Routing.Times[1] == 0 {
		r.Errorf("times", "all times are zero, so no arrival rate gives the utilization")
	}
}

// stream returns the arrivals that keep a shop's units busy for the share of time asked for.
func (g *generator) stream(shop *models.Shop) *models.Arrivals {
	arrivals := *g.arrivals
	steps := float64(arrivals.Routing.Operations[0]+arrivals.Routing.Operations[1]) / 2
	arrivals.MeanGap = max(1, arrivals.Routing.MeanTime().Scale(steps/g.utilization/float64(shop.Units())))
	return &arrivals
}
