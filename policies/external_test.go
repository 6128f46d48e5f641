package policies_test

import (
	"context"
	"runtime/debug"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func TestMain(m *testing.M) {
	debug.SetGCPercent(800) // the property tests keep little, and would collect every few milliseconds
	var stop func()
	shoptest.Context, stop = policies.AllowCommands(context.Background(), nil)
	defer stop()
	m.Run()
}

// conformingProgram decides by a hash of all that it has been told and can look up. So if any of
// that depended on the future, its decisions would.
func conformingProgram(t shoptest.Failer) []string {
	return shoptest.Python(t, `import shopsim, zlib
digest = 0
def hear(message, run):
    global digest
    if "events" in message and message["type"] != "end":
        state = run.look(run.jobs, range(len(run.shop["machines"])), message["now"] + 9)
        digest = zlib.crc32(repr((message, state)).encode(), digest)
    else:
        digest = zlib.crc32(repr((message, run.shop)).encode())
def choose(choice, run):
    return shopsim.wait(choice["now"] + digest % 2) if digest % 7 == 0 else digest % len(choice["queue"])
def schedule(message, run):
    jobs, rows, finished = run.shop["jobs"], [], set()
    while len(finished) < len(jobs):
        j = run.random.choice([j for j in run.jobs if j not in finished and finished.issuperset(jobs[j]["after"])])
        finished.add(j)
        for step, operation in enumerate(jobs[j]["operations"]):
            rows.append({"job": j, "operation": step, "machine": run.random.choice(operation["options"])["machine"], "start": len(rows)})
    return rows
shopsim.serve(choose, route=lambda m, run: digest % len(m["options"]), release=lambda m, run: m["now"] + digest % 3, schedule=schedule, hear=hear)`)
}

// externalVariant draws settings that go together.
func externalVariant(t *rapid.T) sim.Policy {
	return build(t, "external", rapid.SampledFrom([][]string{
		{"routing=earliest_finish"}, {"routing=shortest"}, {"routing=least_work"}, {"routing=first_free", "asks=release"}, {"asks=route"}, {"asks=route release"},
		{"asks=schedule"}, {"asks=schedule", "follow=start_times"}, {"asks=schedule", "follow=priority"},
	}).Draw(t, "settings")...)
}
