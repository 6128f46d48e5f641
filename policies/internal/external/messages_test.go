package external_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/external/protocol"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// transcript returns the lines of a run in which the program gives these answers.
func transcript(t *testing.T, problem *sim.Problem, options protocol.Options, hidden sim.Options, answers ...string) []string {
	var said []byte
	last := converse(t, problem, options, hidden, sim.Future{}, func(lines []byte) (answer string) {
		if said = append(said, lines...); len(answers) == 0 {
			t.Fatalf("there is no answer left for the last of\n%s", said)
		}
		answer, answers = answers[0], answers[1:]
		return answer
	})
	return strings.Split(string(bytes.TrimSpace(append(said, last...))), "\n")
}

// workedShop has a saw with two units and a mill. Both are open from 6 to 14, and time zero is midnight.
// Job A is sawn or milled, and then dries. Job B is milled, after a setup, and then sawn.
func workedShop() *sim.Problem {
	a := models.Job{Name: "A", Due: shoptest.T(31), Weight: 2, Operations: []models.Operation{
		models.NewChoice([]models.Option{{Machine: 0, Time: shoptest.T(3)}, {Machine: 1, Time: models.TimeOf(2.5), Min: shoptest.T(2), Max: shoptest.T(4), Ranged: true}}, 0.5),
		models.NewWait(models.Option{Time: shoptest.T(1)}, 0),
	}}
	b := shoptest.Job(6, 12, 1, 1, 2, 0, 1)
	b.Name, b.Operations[0] = "B", b.Operations[0].WithFamily(1)
	shop := &models.Shop{Name: "worked", Machines: []models.Machine{{Name: "saw", Units: 2}, {Name: "mill", Units: 1}}, Jobs: []models.Job{a, b}, Families: []string{"red"}}
	shop.Setups = models.NewSetups(shop, []models.Setup{{Machine: models.AllMachines, To: 1, Time: shoptest.T(1)}})
	shoptest.WithShifts(shop, shoptest.Daily(6, 14))
	fails := models.Failures{Up: models.Spell{Distribution: models.Exponential, Mean: shoptest.T(50)}, Repair: models.Spell{Distribution: models.Normal, Mean: shoptest.T(2), CV: 0.5}}
	return &sim.Problem{
		Shop: shop, Objective: models.WeightedTardiness, Noise: models.Noise{Level: 0.2}, Failures: []models.Failures{{}, fails},
		Outages: []models.Outage{{Machine: 0, Unit: 1, Start: shoptest.T(40), End: shoptest.T(41)}},
	}
}

// The mill takes B at 6, is down from 7 to 8, and ends it at 10. It then takes A until 12.5, which dries until
// 13.5. The saw's first unit waits, and its second takes B from 10 to 11.
func workedTranscript(t *testing.T) []string {
	hidden := sim.Options{Unannounced: []models.Outage{{Machine: 1, Start: shoptest.T(7), End: shoptest.T(8)}}}
	return transcript(t, workedShop(), protocol.Options{Asks: []string{"route", "release"}}, hidden,
		`{"release": null}`, `{"release": 2}`, `{"route": 1}`, `{"start": 1}`, `{"wait": null}`, `{"start": 0}`,
		`{"look": {"jobs": [0, 1], "machines": [0], "before": 20}}`, `{"start": 0}`)
}

func TestTheMessagesOfAHandWorkedRun(t *testing.T) {
	const a = `{"job":0,"operation":0,"time":2.5,"work_left":3.5,"due":31,"open_due":9,"weight":2,"ready":0,"rank":0,"setup":0,"next_work":0}`
	const sawing = `{"job":1,"operation":1,"time":1,"work_left":1,"due":12,"open_due":6,"weight":1,"ready":10,"rank":1,"setup":0,"next_work":0}`
	want := []string{
		`{"type":"shop","protocol":1,"name":"worked","objective":"weighted_tardiness","asks":["route","release"],"routing":null,"mean_time":1.833333,"machines":[` +
			`{"name":"saw","units":2,"initial_family":null,"hours":0,"unit_hours":[0,0],"failures":null,"interrupted":"resume"},` +
			`{"name":"mill","units":1,"initial_family":null,"hours":0,"unit_hours":[0],"failures":{"up":{"distribution":"exponential","mean":50,"cv":1},` +
			`"repair":{"distribution":"normal","mean":2,"cv":0.5},"clock":"calendar","repair_when_closed":false},"interrupted":"resume"}],"jobs":[` +
			`{"name":"A","release":0,"due":31,"weight":2,"work":3.5,"after":[],"component":false,"steps_done":0,"worked":null,"operations":[` +
			`{"options":[{"machine":0,"time":3},{"machine":1,"time":2.5,"min":2,"max":4}],"holding":0.5,"family":null,"at_close":"pause"},` +
			`{"options":[{"machine":null,"time":1}],"holding":0,"family":null,"at_close":"pause"}]},` +
			`{"name":"B","release":6,"due":12,"weight":1,"work":3,"after":[],"component":false,"steps_done":0,"worked":null,"operations":[` +
			`{"options":[{"machine":1,"time":2}],"holding":0,"family":0,"at_close":"pause"},{"options":[{"machine":0,"time":1}],"holding":0,"family":null,"at_close":"pause"}]}],` +
			`"arrivals":null,"noise":{"distribution":"uniform","level":0.2,"base":null,"match_uniform":false,"minimum":0,"whole":false,"correlated":false,"mtbf":null,"mttr":null},` +
			`"outages":[{"machine":0,"unit":1,"start":40,"end":41,"every":null}],"families":["red"],"setups":[{"machine":null,"from":null,"to":0,"time":1}],` +
			`"calendar":{"start":"` + shoptest.Monday.Format("2006-01-02") + `T00:00:00","seconds":3600},` +
			`"hours":[{"week":168,"open":[[6,14],[30,38],[54,62],[78,86],[102,110],[126,134],[150,158]],"special":[]}]}`,
		`{"type":"start","seed":`,
		`{"type":"release","now":0,"events":[],"job":0}`,
		`{"type":"release","now":0,"events":[],"job":1}`,
		`{"type":"route","now":6,"events":[{"event":"arrival","at":0,"job":0}],"job":0,"operation":0,"options":[` +
			`{"machine":0,"time":3,"queue_length":0,"queue_work":0,"free_at":6},{"machine":1,"time":2.5,"queue_length":1,"queue_work":2,"free_at":6}]}`,
		`{"type":"choose","now":6,"events":[{"event":"arrival","at":6,"job":1},{"event":"routed","at":6,"job":0,"operation":0,"machine":1}],` +
			`"open_now":0,"machine":1,"unit":0,"units_held":0,"units_working":0,"queue_length":2,"queue_work":4.5,"queue":[` + a +
			`,{"job":1,"operation":0,"time":2,"work_left":3,"due":12,"open_due":6,"weight":1,"ready":6,"rank":1,"setup":1,"next_work":0}]}`,
		`{"type":"choose","now":10,"events":[{"event":"failure","at":7,"machine":1,"unit":0},{"event":"repair","at":8,"machine":1,"unit":0},` +
			`{"event":"completion","at":10,"job":1,"operation":0,"machine":1,"unit":0}],` +
			`"open_now":4,"machine":0,"unit":0,"units_held":0,"units_working":0,"queue_length":1,"queue_work":1,"queue":[` + sawing + `]}`,
		`{"type":"choose","now":10,"events":[],"open_now":4,"machine":0,"unit":1,"units_held":1,"units_working":0,"queue_length":1,"queue_work":1,"queue":[` + sawing + `]}`,
		`{"type":"choose","now":10,"events":[],"open_now":4,"machine":1,"unit":0,"units_held":0,"units_working":1,"queue_length":1,"queue_work":2.5,"queue":[` + a + `]}`,
		`{"type":"state","jobs":[{"job":0,"status":"queued","operation":0,"machine":null,"unit":null,"ready":null,"wait_end":null,"start":null,"finish":null},` +
			`{"job":1,"status":"started","operation":1,"machine":0,"unit":1,"ready":null,"wait_end":null,"start":6,"finish":null}],` +
			`"machines":[{"machine":0,"open_now":4,"queue":[],"queue_work":0,"approaching":[],"started":1,"waited":0,"setup_time":0,"units":[` +
			`{"job":null,"down":false,"closed":false,"since":0,"worked":0,"busy":0,"downtime":0,"family":null,"setup_left":0,"free_at":10},` +
			`{"job":1,"down":false,"closed":false,"since":10,"worked":0,"busy":0,"downtime":0,"family":null,"setup_left":0,"free_at":11}]}]}`,
		`{"type":"end","now":13.5,"events":[{"event":"completion","at":11,"job":1,"operation":1,"machine":0,"unit":1},` +
			`{"event":"completion","at":12.5,"job":0,"operation":0,"machine":1,"unit":0},{"event":"wait_end","at":13.5,"job":0,"operation":1}],"measures":{`,
	}
	got := workedTranscript(t)
	for i, line := range got {
		if len(got) != len(want) || !strings.HasPrefix(line, want[i]) {
			t.Fatalf("message %d of %d is\n%s\nwant\n%s", i, len(got), line, want[min(i, len(want)-1)])
		}
	}
	var end struct{ Measures map[string]float64 }
	if err := json.Unmarshal([]byte(got[len(got)-1]), &end); err != nil || end.Measures["makespan"] != 13.5 || end.Measures["inventory_cost"] != 0.5*(31-10) {
		t.Errorf("the measures are %v: %v", end.Measures, err)
	}
}

func TestAProgramDelaysARelease(t *testing.T) {
	got := transcript(t, shoptest.Problem(shoptest.Job(1, 9, 1, 0, 2)), protocol.Options{Asks: []string{"release"}}, sim.Options{}, `{"release": 4.5}`, `{"start": 0}`)
	if end := got[len(got)-1]; !strings.HasPrefix(end, `{"type":"end","now":6.5,`) {
		t.Error(end)
	}
}

func TestTheReferenceNamesEveryField(t *testing.T) {
	page, err := os.ReadFile("../../../docs/reference/protocol.md")
	if err != nil {
		t.Fatal(err)
	}
	said, dynamic := strings.Join(workedTranscript(t), ""), dynamicShop(10, 1)
	converse(t, dynamic, protocol.Options{}, sim.Options{}, sim.Future{}, func(lines []byte) string {
		said += string(lines)
		return `{"start": 0}`
	})
	names := map[string]bool{}
	for _, match := range regexp.MustCompile(`"(?:type|event|status)":"(\w+)"|"(\w+)":`).FindAllStringSubmatch(said, -1) {
		names[match[1]+match[2]] = true
	}
	for _, measure := range models.Measures() {
		delete(names, measure.String())
	}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		if !bytes.Contains(page, fmt.Appendf(nil, "`%s`", name)) {
			t.Error("the reference lacks", name)
		}
	}
}
