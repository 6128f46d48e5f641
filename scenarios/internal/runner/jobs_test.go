package runner

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/shopsim/shopsim/scenarios/internal/spec"
	"github.com/shopsim/shopsim/scenarios/internal/study"
)

// With 1,500 jobs a small batch is read past the others' bytes, and a large one with them.
func TestJobsInBatchesGiveTheSameTable(t *testing.T) {
	s, problems := study.New(study.Request{Files: &spec.Files{}, Text: `replications = 5
		objective = "makespan"
		noise.level = 0.3
		policies = [{ type = "spt" }]
		shop.generator = { type = "random", jobs = 1500, machines = 50, operations = [1, 1] }`})
	dir := t.TempDir()
	r, err := Open(t.Context(), s, dir, nil)
	if err != nil || problems != nil {
		t.Fatal(err, problems)
	}
	defer func(before int) { finishesAtOnce = before; _ = r.Close() }(finishesAtOnce)
	if _, failures, err := r.Work(t.Context(), Share{Of: 1}, 1, func(int, int) {}); err != nil || failures != nil {
		t.Fatal(err, failures)
	}
	var tables []string
	for _, finishesAtOnce = range []int{5 * 1500, 5 * 700, 5 * 7, 1} {
		err := r.WriteTables(t.Context())
		table, _ := os.ReadFile(filepath.Join(dir, "jobs.csv"))
		if tables = append(tables, string(table)); err != nil || string(table) != tables[0] {
			t.Errorf("with %d finishes at once the table differs: %v", finishesAtOnce, err)
		}
	}
}
