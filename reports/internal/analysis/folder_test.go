package analysis

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/reports/internal/words"
	"github.com/shopsim/shopsim/scenarios/results"
)

// storedRows returns a run of one policy on one shop, and a folder with some rows of it.
func storedRows(t *testing.T, replications, rows int) (*results.Manifest, string) {
	m := &results.Manifest{Policies: []results.Policy{{Label: "a"}},
		Points: []results.Point{{Policies: []int{0}, Instances: 1, Replications: replications}}}
	dir, lines := t.TempDir(), []string{"instance,policy,replication,makespan"}
	for row := range rows {
		lines = append(lines, fmt.Sprintf("i,a,%d,5", row+1))
	}
	if err := os.WriteFile(filepath.Join(dir, results.ResultsFile), []byte(strings.Join(lines, "\n")+"\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	return m, dir
}

func TestAScanTellsItsProgressAndStopsWithItsContext(t *testing.T) {
	const rows = 20_000
	m, dir := storedRows(t, rows, rows)
	for _, stops := range []bool{false, true} {
		ctx, cancel := context.WithCancel(t.Context())
		var heard []int
		visited := false
		err := scanPoints(ctx, m, dir, []string{"makespan"}, func(done int) {
			if heard = append(heard, done); stops {
				cancel()
			}
		}, func(int, samples) error {
			visited = true
			return nil
		})
		cancel()
		if len(heard) < 2 || len(heard) > 100 || heard[1] != 2*heard[0] || visited == stops ||
			errors.Is(err, context.Canceled) != stops || errors.Is(err, results.ErrBadFolder) {
			t.Errorf("it told of %v rows, and gave %v", heard, err)
		}
	}
}

func TestAFolderMustHaveTheRowsOfItsRun(t *testing.T) {
	for rows, want := range map[int]string{2: "ends before the run does", 4: "more rows than the run has"} {
		m, dir := storedRows(t, 3, rows)
		err := scanPoints(t.Context(), m, dir, []string{"makespan"}, func(int) {}, func(int, samples) error { return nil })
		if !errors.Is(err, results.ErrBadFolder) || !strings.Contains(err.Error(), want) {
			t.Errorf("%d rows of 3 give %v", rows, err)
		}
	}
	// The file has 61 bytes. The rows of two policies on 2 shops, 2 times each at 2 points, need more.
	m, dir := storedRows(t, 3, 3)
	whole, missing := checkSize(m, dir), checkSize(m, t.TempDir())
	m.Points = slices.Repeat([]results.Point{{Policies: []int{0, 1}, Instances: 2, Replications: 2}}, 2)
	if short := checkSize(m, dir); whole != nil || !errors.Is(missing, os.ErrNotExist) || !errors.Is(short, results.ErrBadFolder) {
		t.Errorf("got %v, %v and %v", whole, missing, short)
	}
}

func TestAPoolGroupsTheSelectedPointsByLevelsAndObjective(t *testing.T) {
	m := &results.Manifest{Keys: []results.Key{{Name: results.CaseKey, Levels: []string{"calm", "rush"}},
		{Name: "x", Levels: []string{"1", "2"}}}}
	for i, levels := range [][]int{{1, results.NotSwept}, {0, 1}, {0, 0}, {0, 0}} {
		m.Points = append(m.Points, results.Point{Levels: levels, Objective: []string{"makespan", "total_cost"}[i/3]})
	}
	describe := func(selection results.Selection, first int) (groups []string) {
		p := newPool(m, []string{results.CaseKey, "unknown", "x"}, selection, "")
		for _, g := range p.groups {
			groups = append(groups, fmt.Sprintf("%s %v", words.New(m).Label(p.levels(m, g, first)), g.Points))
		}
		return groups
	}
	if got := describe(results.Selection{}, 0); !slices.Equal(got, []string{"calm, x set to 1 [2]", "calm, x set to 1 [3]", "calm, x set to 2 [1]", "rush [0]"}) {
		t.Errorf("got %q", got)
	}
	if got := describe(results.Selection{Where: map[string]string{results.CaseKey: "calm"}}, 1); !slices.Equal(got, []string{"x set to 1 [2]", "x set to 1 [3]", "x set to 2 [1]"}) {
		t.Errorf("got %q", got)
	}
}
