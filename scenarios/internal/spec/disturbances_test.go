package spec

import (
	"fmt"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
)

func TestPoissonIsForRepairsAndTakesNoCV(t *testing.T) {
	const poisson = "poisson"
	for want, table := range map[string]tree.Table{
		"":                         {"mtbf": 9.0, "repair_distribution": poisson},
		"repair_cv: cannot be set": {"mtbf": 9.0, "repair_distribution": poisson, "repair_cv": 0.3},
		"up_distribution":          {"mtbf": 9.0, "repair_distribution": poisson, "up_distribution": poisson},
	} {
		problems := &tree.Problems{}
		got := readFailures(tree.NewReader(table, "failures", problems), Clock{}).all.Repair.Distribution
		if got != models.Poisson || (problems.Count() == 0) != (want == "") || !strings.Contains(fmt.Sprint(problems), want) {
			t.Errorf("%v: got %v and %v, want %q", table, got, problems, want)
		}
	}
}
