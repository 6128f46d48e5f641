package reports_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/scenarios/results"
)

// oneShop reports on a single run with the given machines.csv, and returns the words of the terminal and of the page.
func oneShop(t *testing.T, setupTime, machines string) (terminal, page string) {
	t.Helper()
	dir := handMade(t, func(m *results.Manifest) {
		m.Points[0].Policies, m.Points[0].Instances, m.Points[0].Replications = []int{0}, 1, 1
	})
	for name, text := range map[string]string{
		"results.csv":  "x,instance,policy,replication,makespan,setup_time 1,i,a,1,5," + setupTime,
		"machines.csv": "x,instance,policy,machine,units,utilization,downtime" + machines,
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(strings.ReplaceAll(text, " ", "\n")), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	terminal = report(t, dir)
	page = regexp.MustCompile(`<[^>]*>`).ReplaceAllString(read(t, filepath.Join(dir, "report.html")), " ")
	return terminal, strings.Join(strings.Fields(page), " ")
}

// The mill works less than the saw, but 0.6 of the 0.64 in which it could is 94%.
func TestTheBottleneckWorksMostOfTheTimeThatItCan(t *testing.T) {
	terminal, page := oneShop(t, "7",
		",closed,mean_wait,mean_queue,setup 1,i,a,saw,2,0.8,0,0,1,0.5,0 1,i,a,mill,1,0.6,0.36,0.75,12.5,2.25,0.1 1,i,a,spare,1,,,1,,0,")
	const sentence = "is mill: it works 94% of the time that it is open and not down, and the mean wait for it is 12.5."
	mustContain(t, terminal, "The bottleneck under a", sentence, "setup time a 7")
	mustContain(t, page, sentence, "setup time a 7",
		"working on setups down idle closed mean wait mean queue "+
			"mill 1 60% 10% 36% 4% 75% 12.5 2.25 saw 2 80% 0% 0% 20% 0% 1.00 0.50 spare 1 100% 0.00 Working")
}

func TestColumnsThatAFolderLacksAreLeftOut(t *testing.T) {
	terminal, page := oneShop(t, "0", " 1,i,a,saw,1,0.8,0 1,i,a,mill,1,0.81,0")
	mustContain(t, page, "is mill: it works 81% of the time. The next machine, saw, works 80%.", "working down idle mill 1 81% 0% 19% saw")
	if strings.Contains(terminal+page, "setups") {
		t.Error("setups are mentioned where there are none")
	}
}
