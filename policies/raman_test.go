package policies_test

import (
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
)

// Each rule takes the short job first, and the other is then late too: that makes two late jobs, not one.
// The short job's index is 0. Under EDD that leaves the other no chance by priority, but under ATC it is
// the logarithm of a priority of 1.
func TestSamplingReadsEachRulesPriority(t *testing.T) {
	for _, c := range []struct {
		rule, sampling string
		want           float64
	}{{"atc", "priority", 0.5}, {"rm", "priority", 0.5}, {"edd", "priority", 1}, {"edd", "rank", 0.5}} {
		problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1), shoptest.Job(0, 2, 1, 0, 2))
		problem.Objective = models.TardyFraction
		if got := shoptest.Prepare(t, build(t, "probabilistic", "rule="+c.rule, "sampling="+c.sampling), problem).Cost; got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
