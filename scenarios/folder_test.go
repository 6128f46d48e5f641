package scenarios_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/shopsim/shopsim/reports"
	"github.com/shopsim/shopsim/scenarios"
	"github.com/shopsim/shopsim/scenarios/results"
)

// The second run is let go as far as it can while the first is between its tables and its report.
func TestTwoRunsInOneFolderEachReportTheirOwn(t *testing.T) {
	dir, first := t.TempDir(), &results.Session{}
	report := func(session *results.Session) string {
		defer session.Close()
		var text strings.Builder
		must(reports.Write(t.Context(), dir, reports.Options{Text: &text, Session: session}))
		return text.String()
	}
	runIn(t, dir, parse(t, minimal, "title=first"), scenarios.RunOptions{Session: first})
	blocked, answer := make(chan struct{}), make(chan string, 1)
	stop := sync.OnceFunc(func() { close(blocked) })
	second, other := &results.Session{Progress: func(stage string, _, _ int) {
		if strings.HasPrefix(stage, "waiting") {
			stop()
		}
	}}, parse(t, minimal, "title=second")
	go func() {
		defer stop()
		_, err := other.Run(t.Context(), dir, scenarios.RunOptions{Session: second})
		must(err)
		answer <- report(second)
	}()
	<-blocked
	// A shard writes no tables, so it need not wait.
	runIn(t, dir, parse(t, minimal), scenarios.RunOptions{Shard: 1, Shards: 2})
	if own, later := report(first), <-answer; !strings.HasPrefix(own, "first") || !strings.HasPrefix(later, "second") {
		t.Errorf("the first prints %.20q, and the second %.20q", own, later)
	}
}

func TestASignalDuringTheReportLeavesNoOlderPage(t *testing.T) {
	dir := run(t, minimal)
	must(reports.Write(t.Context(), dir, reports.Options{PDF: true}))
	runIn(t, dir, parse(t, minimal, "noise.level=0.5"), scenarios.RunOptions{})
	ctx, cancel := context.WithCancel(t.Context())
	session := &results.Session{Progress: func(stage string, _, _ int) {
		if stage == "drawing the plots" {
			cancel()
		}
	}}
	err := reports.Write(ctx, dir, reports.Options{Session: session})
	session.Close()
	plots, _ := os.ReadDir(filepath.Join(dir, "plots"))
	pages, _ := filepath.Glob(filepath.Join(dir, "*[ty].[hc]*"))
	if !errors.Is(err, context.Canceled) || len(plots)+len(pages) > 0 {
		t.Errorf("got %v, with %v and %v", err, plots, pages)
	}
	// The PDF that went with the older run comes back unasked.
	must(reports.Write(t.Context(), dir, reports.Options{}))
	content(t, dir, "plots/1-weighted_tardiness.pdf")
}

func TestEveryStageTellsOfItsProgress(t *testing.T) {
	var mutex sync.Mutex
	var stages []string
	dir, session := t.TempDir(), &results.Session{Progress: func(stage string, _, _ int) {
		mutex.Lock()
		defer mutex.Unlock()
		stages = append(stages, stage)
	}}
	defer session.Close()
	runIn(t, dir, parse(t, "replications = 5000\nplans = 2\nnoise.level = 0.1\n"+oneJob+luckyPolicy), scenarios.RunOptions{Session: session, Workers: 1})
	must(reports.Write(t.Context(), dir, reports.Options{Session: session}))
	for _, want := range []string{
		"planning: 0 of 2 plans, 0 of 5000 runs", "planning: 1 of 2 plans, 0 of 5000 runs", "simulating: 2 of 2 plans, 5000 of 5000 runs",
		"writing the tables", "working out the statistics", "drawing the plots", "writing the page",
	} {
		at := slices.Index(stages, want)
		if at < 0 {
			t.Fatalf("%q is not among %.300q", want, slices.Compact(stages))
		}
		stages = stages[at:]
	}
}
