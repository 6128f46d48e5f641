package scenarios_test

import (
	"strings"
	"testing"

	"github.com/shopsim/shopsim/scenarios"
)

// The README calls these plans optimal. The tests of optimize hold the enumeration that proves it to brute force.
func TestTheFixedPlansOfRobustnessAreOptimalOnPaper(t *testing.T) {
	const fixedPlan = `{ label = "fixed optimal plan", type = "exact" }`
	text, err := scenarios.BundledText("robustness")
	if err != nil || !strings.Contains(text, fixedPlan) {
		t.Fatal("the fixed plan is not that of exact at its defaults", err)
	}
	dir := run(t, text, "replications=1", "failures.downtime=0", "policies=["+fixedPlan+"]")
	expect(t, column(t, dir, "plans.csv", "value", "proven"), strings.TrimSpace(strings.Repeat("1 ", 16)))
}
