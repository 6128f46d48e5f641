package scenarios_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/scenarios"
)

// finishesOfJ1 runs noisy shops from files, given as pairs of name and content, and returns by instance when J1 ends.
func finishesOfJ1(t *testing.T, files ...string) []string {
	t.Helper()
	folder, dir := t.TempDir(), t.TempDir()
	var paths []string
	for file := range slices.Chunk(files, 2) {
		paths = append(paths, filepath.Join(folder, file[0]))
		must(os.WriteFile(filepath.Join(folder, file[0]), []byte(file[1]), 0o666))
	}
	const text = "replications = 5\nobjective = \"makespan\"\nnoise.level = 0.3\nfailures = { mtbf = 4, mttr = 1 }\n" + fifo
	scenario, err := scenarios.Parse("test.toml", text, scenarios.Overrides{Shops: paths})
	must(err)
	runIn(t, dir, scenario, scenarios.RunOptions{})
	return column(t, dir, "jobs.csv", "finish_p90", "J1")
}

func TestARushOrderOnANewMachineLeavesTheOtherDrawsAlone(t *testing.T) {
	const header, book = "job,machine,time\n", "J1,saw,3\nJ1,mill,2\nJ2,mill,4\nJ2,saw,3\n"
	want := finishesOfJ1(t, "orders.csv", header+book)[0]
	expect(t, finishesOfJ1(t, "with-rush.csv", header+"rush,lathe,1\n"+book), want)
}

func TestTheInstancesOfAScenarioAreIndependent(t *testing.T) {
	for name, text := range map[string]string{".csv": "job,machine,time\nJ1,saw,3\n", ".txt": "1 1\n0 3\n"} {
		if finishes := finishesOfJ1(t, "a"+name, text, "b"+name, text, "c"+name, text); len(slices.Compact(slices.Sorted(slices.Values(finishes)))) != 3 {
			t.Errorf("three copies of a %s file end at %v", name, finishes)
		}
	}
}

func TestABenchmarkInstanceHasItsDrawsWhateverElseIsListed(t *testing.T) {
	const own, other = "2 2\n1 3 0 2\n0 4 1 3\n", "1 2\n0 5 1 1\n"
	expect(t, finishesOfJ1(t, "other.txt", other, "own.txt", own)[1:], strings.Join(finishesOfJ1(t, "renamed.txt", own), " "))
}
