package scenarios_test

import (
	"os"
	"testing"

	"github.com/shopsim/shopsim/scenarios"
)

const handedIn = `replications = 2
objective = "mean_flow_time"
shop.files = ["one.csv", "two.csv"]
policies = [{ type = "schedule", file = "{instance}-plan.csv" }]
`

func saveSchedules(t *testing.T, second string) {
	t.Helper()
	const book, header = "job,step,machine,time\nA,1,Saw,2\nB,1,Saw,4\n", "job,operation,machine,start\n"
	saveFiles(t, "one.csv", book, "two.csv", book, "one-plan.csv", header+"A,1,Saw,0\nB,1,Saw,2", "two-plan.csv", header+second)
}

func TestEachInstanceHasItsScheduleAndAChangedOneIsRunAnew(t *testing.T) {
	dir := t.TempDir()
	saveSchedules(t, "A,1,Saw,4\nB,1,Saw,0")
	runIn(t, dir, parse(t, handedIn), scenarios.RunOptions{})
	expect(t, column(t, dir, "results.csv", "mean_flow_time"), "4 4 5 5")
	expect(t, column(t, dir, "results.csv", "planned_cost"), "4 4 5 5")
	if err := os.WriteFile("two-plan.csv", []byte("job,operation,machine,start\nA,1,Saw,0\nB,1,Saw,9"), 0o666); err != nil {
		t.Fatal(err)
	}
	if tally := runIn(t, dir, parse(t, handedIn), scenarios.RunOptions{}); tally.Reused != 2 {
		t.Errorf("%+v: only the first instance is as it was", tally)
	}
	expect(t, column(t, dir, "results.csv", "mean_flow_time"), "4 4 4 4")
	expect(t, column(t, run(t, handedIn, "policies.schedule.follow=start_times"), "results.csv", "mean_flow_time"), "4 4 7.5 7.5")
}

func TestAFaultyScheduleIsRefusedBeforeTheRun(t *testing.T) {
	for rows, want := range map[string]string{
		"A,1,Saw,0":                       `two-plan.csv: the row for operation 1 of job "B" is missing`,
		"A,1,Saw,0\nB,1,Saw,2\nB,2,Saw,6": `policies[1].file: two-plan.csv, row 4, column "operation": job "B" has no operation "2"`,
		"A,1,Saw,0\nB,1,Saw,2\nB,1,Saw,6": `two-plan.csv, row 4: operation 1 of job "B" is listed twice`,
	} {
		saveSchedules(t, rows)
		if _, err := scenarios.Parse("test.toml", handedIn, scenarios.Overrides{}); err == nil {
			t.Error("accepted:", rows)
		} else {
			expectAll(t, err.Error(), want)
		}
	}
}
