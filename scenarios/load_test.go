package scenarios_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/scenarios"
)

const (
	fifo    = "[[policies]]\ntype = \"fifo\"\n"
	atc     = "[[policies]]\ntype = \"atc\"\nlabel = \"ATC\"\n"
	oneJob  = "[[shop.jobs]]\ndue = 5\noperations = [{ machine = \"saw\", time = 4 }]\n"
	minimal = oneJob + fifo
	dueRule = "[shop.due_dates]\nrule = \"work_content\"\nfactor = 1.5\n"
	random  = dueRule + "[shop.generator]\ntype = \"random\"\njobs = 4\nmachines = 3\n"
	dynamic = dueRule + "[shop.generator]\ntype = \"dynamic\"\njobs = 50\nwarmup = 10\nmachines = 3\nutilization = 0.9\n"
)

var badScenarios = []struct{ text, want string }{
	{"seed = \n", "line 1"},
	{"replicatons = 3\n" + minimal, `replicatons: unknown key; did you mean "replications"?`},
	{"Seed = 3\n" + minimal, `did you mean "seed"?`},
	{"seed = -1\n" + minimal, "seed: -1 is out of range"},
	{"replications = 2.5\n" + minimal, "replications: expected a whole number"},
	{"replications = 99999999\n" + minimal + atc, "beyond the limit"},
	{"objective = \"makespam\"\n" + minimal, `did you mean "makespan"?`},
	{"baseline = \"ATC\"\n" + minimal, "baseline:"},
	{"noise = 3\n" + minimal, "noise: expected a table"},
	{"a = " + strings.Repeat("[", 99999), "nested more than"},
	{fifo, "shop: there are no jobs"},
	{"shop.jobs = []\n" + fifo, "shop.jobs: there are no jobs"},
	{oneJob, "policies: list from 1"},
	{minimal + fifo, `policies[2].label: "fifo" is used twice`},
	{minimal + "[[shop.jobs]]\ndue = 1\noperations = []", `shop.jobs[2].operations: job "J2" has no operations`},
	{minimal + strings.Replace(oneJob, "5", `"soon"`, 1), "shop.jobs[2].due: expected a number"},
	{minimal + strings.Replace(oneJob, "5", "nan", 1), "shop.jobs[2].due: must be a finite number"},
	{minimal + strings.Replace(oneJob, "4", "-4", 1), "shop.jobs[2].operations[1].time: -4 is out of range"},
	{minimal + strings.Replace(oneJob, "4", "1e-9", 1), "below the resolution"},
	{minimal + strings.Replace(oneJob, "due = 5", "", 1), `job "J2" of instance "shop" has none; give each job a due, or add [shop.due_dates]`},
	{minimal + "[shop.machines]\nsav = 2", `shop.machines.sav: no job uses a machine named "sav"; did you mean "saw"?`},
	{minimal + "[shop]\nfiles = [\"a\"]", "one source"},
	{fifo + "[shop]\nfiles = [\"data\\ft06.txt\"]", "a backslash starts an escape"},
	{minimal + atc + "k = 0", "policies[2].k: 0 is out of range"},
	{minimal + "k = 3", "policies[1].k: unknown key"},
	{minimal + "time_limit = 3", "does not plan"},
	{oneJob + "[[policies]]\ntype = \"fifi\"", `policies[1].type: "fifi" is not known; did you mean "fifo"?`},
	{minimal + "[noise]\ndistribution = \"normal\"", "noise.level: is required"},
	{minimal + "[failures]\nmttr = 3", "give mtbf or downtime"},
	{minimal + "[failures]\nmtbf = 3\ndowntime = 0.1", "not both"},
	{minimal + "[failures]\ndowntime = 1", "never up"},
	{minimal + "[failures]\nmtbf = 0.1\ninterrupted = \"restart\"", "would restart almost for ever"},
	{minimal + "[failures.machines.mill]\nmtbf = 3", `failures.machines.mill: no job uses`},
	{minimal + "[[outages]]\nmachine = \"saw\"\nstart = 2\nend = 2", "outages[1].end: 2 is not after the start"},
	{minimal + "[[outages]]\nmachine = \"saw\"\nstart = 2\nend = 3\nunit = 2", "outages[1].unit"},
	{minimal + "[[outages]]\nmachine = \"saw\"\nstart = 0\nend = 8\nevery = 8", `machine "saw" is never up`},
	{minimal + "[failures]\ninterrupted = \"restart\"\n[[outages]]\nmachine = \"saw\"\nstart = 3\nend = 4\nevery = 4", "would restart for ever"},
	{dynamic + fifo + "[failures]\ndowntime = 0.1", "has a load of 1.000"},
	{dynamic + fifo + "[[outages]]\nmachine = \"M1\"\nstart = 8\nend = 24\nevery = 24", `machine "M1" has a load of 2.700`},
	{"objective = \"makespan\"\n" + dynamic + fifo, "does not apply to random arrivals"},
	{random + "operations = [2, 4]\n" + fifo, "unless revisits = true"},
	{strings.Replace(random, "jobs = 4", "jobs = 1000000", 1) + fifo, "beyond the limit"},
	{minimal + "[sweep]\n\"noise.levl\" = [0, 1]", `noise.levl (swept): unknown key; did you mean "level"?`},
	{minimal + "[sweep]\nnoise.level = [0, -1]", "noise.level (swept): -1 is out of range"},
	{minimal + "[sweep]\nnoise.level = []", "list from 1"},
	{minimal + "[sweep]\nnoise.level = [0, 0.0]", "listed twice"},
	{minimal + "[sweep]\nnoise.level = { from = 0, to = 1, step = 0 }", "does not lead from"},
	{minimal + "[sweep]\nnoise.level = { from = 0, to = 1, step = 1e-12 }", "beyond the limit"},
	{minimal + "[sweep]\nnoise.level = { from = 0, to = 999, step = 1 }\nseed = { from = 0, to = 999, step = 1 }", "1000000 points"},
	{minimal + atc + "[sweep]\n\"policies.ATX.k\" = [1]", `did you mean "ATC"?`},
	{minimal + "[[plots]]\nx = \"noise.level\"", `plots[1].x: "noise.level" is not a swept key`},
	{minimal + "[[plots]]\ny = \"makespam\"", `plots[1].y: "makespam" is not known`},
	{minimal + "[[tables]]\nstatistics = [\"medain\"]", `did you mean "median"?`},
	{minimal + "cases = [\"a\"]", `policies[1].cases: there is no case "a"`},
}

func TestBadScenariosNameTheFileAndTheKey(t *testing.T) {
	for _, c := range badScenarios {
		_, err := scenarios.Parse("bad.toml", c.text, scenarios.Overrides{})
		var input *scenarios.InputError
		if !errors.As(err, &input) || !strings.HasPrefix(err.Error(), "bad.toml: ") || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.300s\ngives %v\nwant  %s\n", c.text, err, c.want)
		}
	}
}

func TestAllErrorsAreListedAtOnce(t *testing.T) {
	_, err := scenarios.Parse("bad.toml", "sed = 1\nshop.files = \"nowhere\"\n"+atc+"k = -1\n[noise]\nlevel = inf", scenarios.Overrides{Sets: []string{"oops"}})
	var input *scenarios.InputError
	if !errors.As(err, &input) || len(input.Problems) != 5 {
		t.Errorf("got %v", err)
	}
}

func TestBundledScenariosLoad(t *testing.T) {
	for _, listing := range scenarios.Bundled() {
		if scenario, err := scenarios.Load(listing.Name, scenarios.Overrides{}); err != nil || listing.Title == "" || len(scenario.Notes()) > 0 {
			t.Errorf("%+v: %v", listing, err)
		}
	}
}

func FuzzScenario(f *testing.F) {
	for _, c := range badScenarios {
		f.Add(c.text[:min(len(c.text), 1000)], "noise.level=0.1")
	}
	f.Add(minimal+atc, "policies.ATC.k=2")
	f.Fuzz(func(t *testing.T, text, set string) {
		if strings.Contains(text+set, "files") {
			return // the fuzzer has no business in the file system
		}
		scenario, err := scenarios.Parse("fuzz.toml", text, scenarios.Overrides{Sets: []string{set}})
		var input *scenarios.InputError
		if err == nil && scenario.Describe() == "" || err != nil && (!errors.As(err, &input) || len(input.Problems) == 0) {
			t.Errorf("neither a scenario nor its problems: %v", err)
		}
	})
}
