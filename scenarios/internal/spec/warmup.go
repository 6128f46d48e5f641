package spec

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// Warmup says how far the slowest queue of a dynamic shop is from its long-run length.
type Warmup struct {
	Machine string
	Load    float64
	// Bias is the share by which the measured jobs' mean wait there is too low.
	Bias float64
	// Needed is the number of jobs after which the queue is within 1% of its long-run length.
	Needed int
}

// TooShort reports whether the bias is worth a warning.
func (w Warmup) TooShort() bool { return w.Bias > 0.02 }

// CheckWarmup treats the work waiting at each machine as reflected Brownian motion that starts
// empty. That settles on a time scale of its variance over its squared drift (Abate and Whitt 1987).
func CheckWarmup(instance *Instance, problem *sim.Problem, options sim.Options) (worst Warmup) {
	const scalesToSettle, steps = 5, 200
	arrivals := problem.Shop.Arrivals
	if arrivals == nil {
		return worst
	}
	for m, load := range Loads(instance, problem, options) {
		machine, total := problem.Shop.Machines[m], (load.Work+load.Setups)*load.Stretch
		if total == 0 || total >= 1 {
			continue
		}
		inService := workInService(problem, m, instance.demand[m].sample)
		ticks := total * load.Stretch * inService / (float64(machine.Units) * (1 - total) * (1 - total))
		jobs, bias := ticks/float64(arrivals.MeanGap), 0.0
		for step := range steps {
			bias += shortfall((float64(arrivals.Warmup)+float64(arrivals.Measured)*(float64(step)+0.5)/steps)/jobs) / steps
		}
		if bias > worst.Bias {
			worst = Warmup{machine.Name, total, bias, roundUp(scalesToSettle * jobs)}
		}
	}
	return worst
}

// OverloadedBySetups returns a machine whose load with setups is 1 or more, if there is one.
func OverloadedBySetups(instance *Instance, problem *sim.Problem, options sim.Options) (machine string, total float64) {
	if problem.Shop.Setups == nil {
		return "", 0
	}
	for m, load := range Loads(instance, problem, options) {
		if total = (load.Work + load.Setups) * load.Stretch; load.Setups > 0 && total >= 1 {
			return problem.Shop.Machines[m].Name, total
		}
	}
	return "", 0
}

// OverloadedByShortest returns a machine whose load is 1 or more if each operation goes to its
// quickest machine, if there is one. The shares of work come from a fixed sample of jobs.
func OverloadedByShortest(instance *Instance, problem *sim.Problem, options sim.Options) (machine string, total float64) {
	const sampled = 50_000
	routing := &problem.Shop.Arrivals.Routing
	if routing.Alternatives[1] <= 1 {
		return "", 0
	}
	source, work, operations := rand.NewPCG(1, 1), make([]float64, routing.Machines), 0
	deck := rand.New(source).Perm(routing.Machines)
	ops, lists := make([]models.Operation, routing.Operations[1]), make([][]models.Option, routing.Operations[1])
	for operations < sampled {
		for _, op := range ops[:routing.DrawVaried(source, source, deck, ops, lists)] {
			work[op.Machine()], operations = work[op.Machine()]+1, operations+1
		}
	}
	for m, load := range Loads(instance, problem, options) {
		if total = load.Work * load.Stretch * work[m] * float64(routing.Machines) / float64(operations); total >= 1 {
			return problem.Shop.Machines[m].Name, total
		}
	}
	return "", 0
}

// workInService returns, in ticks, the mean square of the time that an operation holds its unit
// over its mean, with the mean stretch by repairs taken out.
func workInService(problem *sim.Problem, machine int, sample []models.Time) float64 {
	var sum, squares float64
	for _, planned := range sample {
		variate := problem.Noise.Of(planned)
		mean, sd := variate.Moments()
		sum, squares = sum+float64(mean), squares+float64(mean)*float64(mean)+float64(sd)*float64(sd)
	}
	ratio := squares / max(1, sum)
	if f := problem.FailuresOf(machine); f.Occur() {
		repair := f.Repair.Variate()
		mean, sd := repair.Moments()
		ratio += (float64(mean)*float64(mean) + float64(sd)*float64(sd)) / float64(f.Up.Mean) * (1 - f.Downtime()) * (1 - f.Downtime())
	}
	return ratio
}

// shortfall is the share by which the mean is still below its limit after so many time scales.
func shortfall(t float64) float64 {
	root := math.Sqrt(t)
	return 2*(1+t)*distuv.UnitNormal.Survival(root) - 2*root*distuv.UnitNormal.Prob(root)
}

// roundUp keeps two digits.
func roundUp(x float64) int {
	step := math.Pow(10, max(0, math.Floor(math.Log10(x))-1))
	return int(min(1e15, math.Ceil(x/step)*step))
}
