package analysis

import (
	"reflect"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/scenarios/results"
)

func TestOneColumnAtATimeGivesTheSameReport(t *testing.T) {
	const dir = "../../../cmd/shopsim/testdata/format1"
	m, err := results.ReadManifest(dir)
	if err != nil {
		t.Fatal(err)
	}
	m.Tables = []results.Table{{Measures: []string{"makespan", "total_cost", "planning_seconds"}}}
	defer func(before int) { valuesAtOnce = before }(valuesAtOnce)
	var texts [2]strings.Builder
	var tables [2][]Table
	for i, room := range []int{1 << 20, 1} {
		valuesAtOnce = room
		run, err := Analyze(t.Context(), m, dir, &texts[i], func(int, int) {})
		if err != nil {
			t.Fatal(err)
		}
		texts[i].WriteString(run.Verdicts[0].Sentence + strings.Join(run.Caveats(), " "))
		tables[i] = run.Tables
	}
	if len(columnBatches(m)) != len(columns) || texts[0].String() != texts[1].String() || !reflect.DeepEqual(tables[0], tables[1]) {
		t.Errorf("all columns at once give\n%s\nand one at a time\n%s", &texts[0], &texts[1])
	}
}
