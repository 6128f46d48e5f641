package scenarios_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/scenarios"
)

type envMessage struct {
	Type     string
	Reward   float64
	Noise    struct{ Level float64 }
	Measures map[string]float64
}

// serveEnv returns what is said to a learner that gives these answers, and the notes.
func serveEnv(t *testing.T, scenario *scenarios.Scenario, answers string) (messages []envMessage, notes string, err error) {
	var said strings.Builder
	err = scenario.ServeEnv(t.Context(), strings.NewReader(answers), &said, scenarios.EnvOptions{Note: func(note string) { notes += note }})
	for line := range strings.Lines(said.String()) {
		messages = append(messages, envMessage{})
		if err := json.Unmarshal([]byte(line), &messages[len(messages)-1]); err != nil {
			t.Fatal(err)
		}
	}
	return messages, notes, err
}

func parseEnv(t *testing.T, text string) *scenarios.Scenario {
	scenario, err := scenarios.Parse("env.toml", "objective = 'makespan'\npolicies = [{type = 'fifo'}]\n"+text, scenarios.Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	return scenario
}

func makespans(messages []envMessage) (list []float64) {
	for _, m := range messages {
		if m.Type == "end" {
			list = append(list, m.Measures["makespan"])
		}
	}
	return list
}

const startFirst = "{\"start\": 0}\n"

// With one operation, the makespan tells the instance or the future.
func TestEpisodesAreNeverTheRunsThatJudge(t *testing.T) {
	for name, text := range map[string]string{
		"instances": "replications = 1\nshop.generator = { type = 'random', count = 20, jobs = 1, machines = 1, times = [1, 1000000000] }",
		"futures":   "replications = 20\nnoise.level = 0.5\nshop.jobs = [{ operations = [{ machine = 'a', time = 1000 }] }]",
	} {
		scenario := parseEnv(t, text)
		messages, _, err := serveEnv(t, scenario, strings.Repeat(startFirst, 30)+"{\"reset\": 1}\n"+strings.Repeat(startFirst, 30))
		if err != nil {
			t.Fatal(err)
		}
		all := makespans(messages)
		for n := range 20 {
			options := scenarios.TraceOptions{Replication: n + 1}
			if name == "instances" {
				options = scenarios.TraceOptions{Instance: fmt.Sprint("random-", n+1)}
			}
			trace, err := scenario.Trace(t.Context(), t.TempDir(), options)
			if err != nil {
				t.Fatal(err)
			}
			all = append(all, trace.Cost)
		}
		if slices.Sort(all); len(slices.Compact(all)) != 80 {
			t.Errorf("some %s are the same: %v", name, all)
		}
	}
}

func TestEpisodesLeaveOutWhatIsHiddenFromPolicies(t *testing.T) {
	scenario := parseEnv(t, `shop.jobs = [{ operations = [{ machine = "a", time = 2, actual = 7 }] }]
outages = [{ machine = "a", start = 1, end = 11, announced = false }, { machine = "a", start = 0, end = 0.5 }]`)
	messages, notes, err := serveEnv(t, scenario, startFirst)
	if got := makespans(messages); err != nil || !slices.Equal(got, []float64{2.5}) || messages[3].Reward != -2.5 {
		t.Errorf("got %v, %v", messages, err)
	}
	if !strings.Contains(notes, "leave out actual times") || !strings.Contains(notes, "judged on what it was trained on") {
		t.Error("the notes are", notes)
	}
}

func TestEpisodesCoverTheSweepAndRepeatForASeed(t *testing.T) {
	scenario := parseEnv(t, "shop.jobs = [{ operations = [{ machine = 'a', time = 9 }] }]\nsweep.'noise.level' = [0.1, 0.2]")
	ten := strings.Repeat(startFirst, 10)
	messages, _, err := serveEnv(t, scenario, ten+"{\"reset\": 0}\n{\"reset\": null}\n"+ten)
	if got := makespans(messages); err != nil || len(got) != 20 || !slices.Equal(got[1:10], got[10:19]) {
		t.Errorf("got %v, %v", got, err)
	}
	for _, level := range []float64{0.1, 0.2} {
		if !slices.ContainsFunc(messages, func(m envMessage) bool { return m.Noise.Level == level }) {
			t.Error("no episode has the level", level)
		}
	}
}

func TestTheEnvironmentSaysWhatItCannotServe(t *testing.T) {
	scenario := parseEnv(t, "shop.jobs = [{ operations = [{ machine = 'a', time = 9 }] }]")
	for answers, want := range map[string]string{
		startFirst + "{\"start\": 4}": "episode 2 of seed 0, at time 0: the policy failed: the learner answered",
		"hello\n":                     "not a JSON object",
		"{\"reset\": -1}\n":           "must be a whole number",
		"{\"wait\": null}\n":          "deadlock",
		strings.Repeat("x", 2<<20):    "too long",
	} {
		if _, _, err := serveEnv(t, scenario, answers); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	running := parseEnv(t, "shop.jobs = [{ operations = [{ machine = 'a', time = 9, worked = 1 }] }]")
	if _, _, err := serveEnv(t, running, ""); err == nil || !strings.Contains(err.Error(), "nothing to decide") {
		t.Error("got", err)
	}
	for _, options := range []scenarios.EnvOptions{{Asks: []string{"schedule"}}, {Asks: []string{"all"}}, {Routing: "best"}} {
		if err := scenario.ServeEnv(t.Context(), strings.NewReader(""), &strings.Builder{}, options); err == nil || !strings.Contains(err.Error(), ": --") {
			t.Errorf("%v gives %v", options, err)
		}
	}
}
