package bollapragada

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// bracket is an expected cost between its bounds.
type bracket struct{ lower, expected, upper float64 }

func (b *bracket) add(other bracket) {
	b.lower, b.expected, b.upper = b.lower+other.lower, b.expected+other.expected, b.upper+other.upper
}

// expectedCost is the closed form of A.2 for a task whose start is normal, with the bounds of A.3.
func expectedCost(k *task, mean, sd float64) bracket {
	ahead := k.target - mean
	lower := k.early*max(0, ahead) + k.late*max(0, -ahead)
	if sd == 0 {
		return bracket{lower, lower, lower}
	}
	v, normal := ahead/sd, distuv.UnitNormal
	return bracket{
		lower:    lower,
		expected: (k.early+k.late)*(sd*normal.Prob(v)+ahead*normal.CDF(v)) - k.late*ahead,
		upper:    lower + (k.early+k.late)*sd/math.Sqrt(2*math.Pi),
	}
}

// sequenceCost adds that up for tasks that run back to back from now.
func sequenceCost(tasks []task, order []int) (total bracket) {
	var mean, variance float64
	for _, i := range order {
		total.add(expectedCost(&tasks[i], mean, math.Sqrt(variance)))
		mean, variance = mean+tasks[i].time, variance+tasks[i].variance
	}
	return total
}
