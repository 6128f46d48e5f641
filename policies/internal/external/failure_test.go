//go:build unix

package external_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/external"
	"github.com/shopsim/shopsim/policies/internal/external/program"
	"github.com/shopsim/shopsim/policies/internal/external/protocol"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// shellPolicy runs a script in which `next` reads up to a question.
func shellPolicy(t *testing.T, script string) *external.Policy {
	const next = `next() { while read -r line; do case $line in '{"type":"choose"'*|'{"type":"schedule"'*) return;; esac; done; exit; }; `
	return &external.Policy{Command: program.Command{Words: []string{"sh", "-c", next + script}, Folder: t.TempDir()}, Timeout: time.Minute}
}

// twoChoices has one at time 0, and one at time 2.
func twoChoices() *sim.Problem { return shoptest.Problem(shoptest.Job(0, 9, 1, 0, 2, 1, 3)) }

func run(ctx context.Context, policy sim.Policy, problem *sim.Problem) error {
	return sim.NewFloor(problem, sim.Options{}).Run(ctx, policy.Controller(problem, nil), sim.Future{})
}

func requireError(t *testing.T, err error, wants ...string) {
	t.Helper()
	for _, want := range wants {
		// The command is in the message too, and must not pass for what it wrote.
		if text := fmt.Sprint(err); !strings.Contains(text[:max(0, strings.Index(text, "next()"))]+text[max(0, strings.Index(text, "#end")):], want) {
			t.Errorf("got %.2000v, want %q", err, want)
		}
	}
}

func TestEachWayOfFailingSaysWhatHappenedAndWhen(t *testing.T) {
	for name, c := range map[string]struct{ script, want string }{
		"crash":               {`exit 3`, "crashed (exit status 3)"},
		"signal":              {`kill -s KILL $$`, "crashed (signal: killed)"},
		"crash with a child":  {`sleep 600 & exit 3`, "crashed (exit status 3)"},
		"early exit":          {`exit`, "exited early"},
		"closed output":       {`exec >&-; sleep 600`, "closed its standard input or output"},
		"hang":                {`sleep 600`, "did not answer within 0.5 s"},
		"hang in a line":      {`printf '{"start": 0}'; sleep 600`, "flush its output after each answer"},
		"hang, looking":       {`while echo '{"look": {}}'; do read -r _; sleep 0.05; done`, "did not answer within 0.5 s"},
		"flood of one line":   {`tr '\0' x </dev/zero`, "flooded its output"},
		"flood of lines":      {`yes`, "wrote `y` and then `y`"},
		"flood of answers":    {`yes '{"start": 0}'`, "where one answer was due"},
		"flood of errors":     {`yes 'last words' >&2`, "flooded its standard error"},
		"stray print":         {`echo 'queue is 1'; sleep 600`, "wrote `queue is 1`, which is not a JSON object. A stray print"},
		"print and answer":    {`printf 'queue is 1\n{"start": 0}\n'; sleep 600`, "A stray print"},
		"empty print":         {`echo; sleep 600`, "wrote an empty line"},
		"printed number":      {`echo 0; sleep 600`, "A stray print"},
		"printed null":        {`echo null; sleep 600`, "A stray print"},
		"no decision":         {`echo '{"begin": 0}'; sleep 600`, "answered `{\"begin\": 0}`, but \"choose\" takes either"},
		"two decisions":       {`echo '{"start": 0, "wait": 5}'; sleep 600`, "takes either"},
		"beyond the queue":    {`echo '{"start": 1}'; sleep 600`, "position in the queue, from 0 to 0"},
		"before the queue":    {`echo '{"start": -1}'; sleep 600`, "position in the queue"},
		"fraction":            {`echo '{"start": 0.5}'; sleep 600`, "position in the queue"},
		"null position":       {`echo '{"start": null}'; sleep 600`, "position in the queue"},
		"text for a time":     {`echo '{"wait": "soon"}'; sleep 600`, "must be a time, or null"},
		"infinite time":       {`echo '{"wait": Infinity}'; sleep 600`, "JSON has no Infinity or NaN"},
		"length for a time":   {`echo '{"wait": 1}'; sleep 600`, "the time to wait until, not a length"},
		"look at no job":      {`echo '{"look": {"jobs": [1]}}'; sleep 600`, "no known job has the number 1"},
		"look at no machine":  {`echo '{"look": {"machines": [-1]}}'; sleep 600`, "no machine has the number -1"},
		"look without a list": {`echo '{"look": {"jobs": 0}}'; sleep 600`, `"look" takes an object`},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ctx, stop := program.Allow(t.Context(), nil)
			defer stop()
			policy := shellPolicy(t, `next; echo '{"start": 0}'; next; echo 'last words' >&2; `+c.script+" #end")
			if strings.HasPrefix(name, "hang") {
				policy.Timeout = 500 * time.Millisecond
			}
			requireError(t, run(ctx, policy, twoChoices()), "at time 2: ", c.want, "its standard error ends with:\n    ", "last words")
		})
	}
}

func TestAProgramThatPrintsMuchBeforeItReadsALargeShopIsNotWaitedFor(t *testing.T) {
	requireError(t, run(shoptest.Context, shellPolicy(t, "yes hello #end"), orderBook(500)), "wrote `hello`", "stray print")
}

func TestOnlyTheEndOfStandardErrorIsKeptAndMuchOfItIsNoFailure(t *testing.T) {
	err := run(shoptest.Context, shellPolicy(t, `next; seq 100000 >&2; echo '{"start": 0}'; next; exit 1 #end`), twoChoices())
	if requireError(t, err, "at time 2: ", "ends with:\n    99981\n"); !strings.HasSuffix(err.Error(), "\n    100000") {
		t.Error(err)
	}
}

func TestAProgramThatOnlyWaitsIsStopped(t *testing.T) {
	problem, peer := twoChoices(), &script{answer: func([]byte) string { return `{"wait": 0}` }}
	err := sim.NewFloor(problem, sim.Options{}).Run(t.Context(), peer.controller(protocol.Options{}), sim.Future{})
	requireError(t, err, "without any operation starting or ending")
}

func TestAWaitEndsThoughItsTimeHasMoreThanSixDecimals(t *testing.T) {
	const until = 1.0 / 3
	peer := &script{answer: func(lines []byte) string {
		var question struct{ Now float64 }
		lines = bytes.TrimSpace(lines)
		if err := json.Unmarshal(lines[bytes.LastIndexByte(lines, '\n')+1:], &question); err != nil {
			t.Fatal(err)
		}
		if question.Now < until {
			return fmt.Sprintf(`{"wait": %v}`, until)
		}
		return `{"start": 0}`
	}}
	floor := shoptest.Run(t, twoChoices(), sim.Options{}, peer.controller(protocol.Options{}), sim.Future{})
	if got := floor.Value(models.Makespan); got != 5.333334 {
		t.Errorf("it ends at %v", got)
	}
}

func TestACommandRunsOnlyWhereItIsAllowed(t *testing.T) {
	policy := shellPolicy(t, "touch ran")
	stopped, stop := program.Allow(t.Context(), nil)
	stop()
	for _, ctx := range []context.Context{t.Context(), stopped} {
		_, planErr := (&external.Solver{Policy: *policy}).Hedge(ctx, twoChoices(), nil, 1)
		if err := run(ctx, policy, twoChoices()); !errors.Is(err, program.ErrNotAllowed) || !errors.Is(planErr, program.ErrNotAllowed) {
			t.Errorf("got %v and %v", err, planErr)
		}
	}
	if _, err := os.Stat(filepath.Join(policy.Command.Folder, "ran")); err == nil {
		t.Error("it ran")
	}
	policy.Command.Words = []string{"./absent"}
	requireError(t, run(shoptest.Context, policy, twoChoices()), "cannot be started", "./absent")
}

func TestOneProgramServesRunAfterRunAndHearsOfEachShopOnce(t *testing.T) {
	ctx, stop := program.Allow(t.Context(), nil)
	policy := shellPolicy(t, `while read -r line; do
		type=${line#'{"type":"'}; type=${type%%\"*}; printf '%s ' $type >>heard
		if [ $type = choose ]; then echo '{"start": 0, "unknown": 1}'; fi
	done; printf closed >>heard`)
	one := shoptest.Problem(shoptest.Job(0, 9, 1, 0, 2))
	same, noisy := *one, *one
	noisy.Noise.Level = 0.1
	for _, problem := range []*sim.Problem{one, &same, &noisy} {
		if err := run(ctx, policy, problem); err != nil {
			t.Fatal(err)
		}
	}
	stop()
	const want = "shop start choose end start choose end shop start choose end closed"
	if heard, _ := os.ReadFile(filepath.Join(policy.Command.Folder, "heard")); string(heard) != want {
		t.Errorf("it heard %q", heard)
	}
}

func TestASweepOfCommandsKeepsFewPrograms(t *testing.T) {
	ctx, stop := program.Allow(t.Context(), nil)
	defer stop()
	first := shellPolicy(t, `trap 'touch gone' EXIT; while next; do echo '{"start": 0}'; done`)
	for i := range 17 {
		policy := *first
		if i > 0 {
			policy.Command.Folder = t.TempDir()
		}
		if err := run(ctx, &policy, twoChoices()); err != nil {
			t.Fatal(err)
		}
	}
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		if _, err := os.Stat(filepath.Join(first.Command.Folder, "gone")); err == nil {
			return
		}
	}
	t.Error("the first still runs")
}

func TestAHandedOverScheduleIsFollowedOrRefused(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 2, 1, 3), shoptest.Job(0, 0, 1, 1, 4, 0, 1))
	hedge := func(rows string) (*external.Solver, *sim.Plan, error) {
		solver := &external.Solver{Policy: *shellPolicy(t, `next; echo '{"schedule": `+rows+`}'; next #end`)}
		plan, err := solver.Hedge(shoptest.Context, problem, nil, 1)
		return solver, plan, err
	}
	rows := func(starts ...int) string {
		var list []string
		for i, start := range starts {
			list = append(list, fmt.Sprintf(`{"job": %d, "operation": %d, "start": %d}`, i/2, i%2, start))
		}
		return "[" + strings.Join(list, ",") + "]"
	}
	// The second job waits for the first, which ends at 5, and so ends at 10.
	solver, plan, err := hedge(rows(0, 2, 5, 9))
	if err != nil {
		t.Fatal(err)
	}
	if floor := shoptest.Run(t, problem, sim.Options{}, solver.Controller(problem, plan), sim.Future{}); floor.Value(models.Makespan) != 10 || plan.Cost != 15 {
		t.Errorf("it ends at %v, and was to cost %v", floor.Value(models.Makespan), plan.Cost)
	}
	for answer, want := range map[string]string{
		rows(0, 2, 5):    `operation 2 of job "" is missing`,
		rows(9, 0, 5, 1): "cannot run",
		`null`:           "must be a list of rows",
		`[{"job": 0}]`:   "answered `{\"job\": 0}`, but a row needs",
		`[{"job": 7, "operation": 0, "start": 0}]`:               "schedule[0]: names a job",
		`[{"job": 0, "operation": 0, "start": 0, "machine": 1}]`: `schedule[0]: machine "M1" cannot run`,
		`[{"job": 0, "operation": 0, "start": 0, "unit": 1}]`:    "has no unit",
	} {
		_, _, err := hedge(answer)
		requireError(t, err, want)
	}
}
