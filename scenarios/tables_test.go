package scenarios_test

import (
	"strings"
	"testing"

	"github.com/shopsim/shopsim/scenarios"
)

func TestMadeUpValuesAreNoted(t *testing.T) {
	const fromFile, tiers = "[shop]\nfiles = [\"a.csv\"]\n", "[shop.weights]\nrule = \"tiers\"\n"
	saveFiles(t, "a.csv", "job,step,machine,time,due\nA,1,Saw,3,9\nB,1,Saw,2,\nC,1,Saw,2,4")
	for text, want := range map[string][]string{
		fromFile + dueRule + tiers: {"The due dates of 1 of the 3 jobs are made up", "The weights of all jobs are made up"},
		fromFile + dueRule:         {"the weights of all jobs are 1"},
		random + tiers:             nil,
	} {
		scenario, err := scenarios.Parse("s.toml", text+fifo, scenarios.Overrides{})
		if err != nil {
			t.Fatal(err)
		}
		if expectAll(t, strings.Join(scenario.Notes(), "\n"), want...); want == nil && scenario.Notes() != nil {
			t.Errorf("a generated shop has the notes %q", scenario.Notes())
		}
	}
}

func TestCheckShowsAJobFromJoinedTables(t *testing.T) {
	saveFiles(t, "a.csv", "job,step,machine,time,Stage,worked\nA,1,Saw,3,90\nA,2,Mill,4,50,1\nA,3,Oven,8,10\nA,4,,2,10\nA,5,[Saw Mill],1,10",
		"b.csv", "Ticket,Promised\nA,30", "c.csv", "not, a \"table")
	const text = `[shop]
files = ["a.csv", "c.csv"]
waits = "Oven"
without_machine = "wait"
columns.status = "Stage"
statuses = { done = 90, running = ["50"], open = 10 }
[[shop.tables]]
file = "b.csv"
columns = { job = "Ticket", due = "Promised" }
[[shop.tables]]
file = "c.*"
kind = "ignore"
`
	scenario, err := scenarios.Parse("s.toml", text+fifo, scenarios.Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	expectAll(t, scenario.Describe(), `Job A, as it was understood: released at 0, due at 30, weight 1, 1 step done
  2. Mill for 4; running, with 1 worked
  3. a wait for 8
  4. a wait for 2
  5. Saw for 1, or Mill for 1
`)
	// The command line's files replace those that the entries add.
	if _, err := scenarios.Parse("s.toml", text+fifo, scenarios.Overrides{Shops: []string{"a.csv"}}); err == nil || !strings.Contains(err.Error(), "needs due dates") {
		t.Errorf("without b.csv: %v", err)
	}
	for set, want := range map[string]string{
		"shop.tables[1].file=d.csv":  `shop.tables[1].file (from the command line): no file matches`,
		"shop.tables[1].kind=order":  `did you mean "orders"?`,
		"shop.tables[1].kind=shifts": "lacks a column for the from",
		"shop.statuses.open=90":      "is listed under",
	} {
		if _, err := scenarios.Parse("s.toml", text+fifo, scenarios.Overrides{Sets: []string{set}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %s", set, err, want)
		}
	}
}
