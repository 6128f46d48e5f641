package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"
)

// sweep has a rule, a planner and a policy that plans for each level.
const sweep = `
replications = 40
policies = [{ type = "atc" }, { type = "iatc", iterations = 20 }, { type = "lagrange", iterations = 10, label = "it's $(a) label" }]
shop.generator = { type = "random", count = 3, jobs = 6, machines = 4 }
shop.due_dates = { rule = "work_content", factor = 1.3 }
failures.downtime = 0.05
sweep."noise.level" = [0.1, 0.3]
`

const sweepRuns = 40 * 3 * 3 * 2

// study is a folder with the sweep in it.
type study struct {
	t   *testing.T
	dir string
}

func newStudy(t *testing.T) study {
	s := study{t, t.TempDir()}
	write(t, filepath.Join(s.dir, "sweep.toml"), sweep)
	return s
}

func (s study) command(out string, flags ...string) *exec.Cmd {
	command := exec.CommandContext(s.t.Context(), "shopsim", append([]string{"run", "sweep.toml", "--out", out}, flags...)...)
	command.Dir = s.dir
	return command
}

var tallyLine = regexp.MustCompile(`Runs: (\d+) simulated, (\d+) reused`)

func (s study) run(out string, flags ...string) (simulated, reused int, output string) {
	s.t.Helper()
	output = shopsim(s.t, s.dir, s.command(out, flags...).Args[1:]...)
	counts := tallyLine.FindStringSubmatch(output)
	if counts == nil {
		s.t.Fatal("no tally in", output)
	}
	simulated, _ = strconv.Atoi(counts[1])
	reused, _ = strconv.Atoi(counts[2])
	return simulated, reused, output
}

// finish runs the sweep in a folder, and compares the results with those of a plain run.
func (s study) finish(out string) (simulated int, output string) {
	s.t.Helper()
	simulated, _, output = s.run(out)
	if _, err := os.Stat(filepath.Join(s.dir, "plain")); err != nil {
		s.run("plain")
	}
	s.compare(out, "plain")
	return simulated, output
}

func (s study) compare(a, b string) {
	s.t.Helper()
	for _, table := range []string{"results.csv", "plans.csv", "jobs.csv"} {
		if read(s.t, filepath.Join(s.dir, a, table)) != read(s.t, filepath.Join(s.dir, b, table)) {
			s.t.Errorf("%s differs between %s and %s", table, a, b)
		}
	}
}

func (s study) packs(out string) []string {
	packs, _ := filepath.Glob(filepath.Join(s.dir, out, "pieces", "*.pack"))
	return packs
}

func TestARunKilledAtRandomMomentsEndsTheSame(t *testing.T) {
	t.Parallel()
	s, random, long := newStudy(t), rand.New(rand.NewPCG(1, 2)), []string{"--replications", "2000"}
	began := time.Now()
	s.run("plain", long...)
	whole := time.Since(began)
	for n := range 8 {
		command := s.command("killed", long...)
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		time.Sleep(time.Duration(random.Float64() * float64(whole) * float64(n+1) / 12))
		// An interrupt stores what there is, and the kill may land in the middle of that.
		if n%2 == 1 {
			_ = command.Process.Signal(os.Interrupt)
			time.Sleep(time.Duration(random.IntN(8000)) * time.Microsecond)
		}
		_ = command.Process.Kill()
		_ = command.Wait()
	}
	s.run("killed", long...)
	s.compare("killed", "plain")
}

func TestShardsShareTheWorkAndEndTheSame(t *testing.T) {
	t.Parallel()
	s, total := newStudy(t), 0
	var together []*exec.Cmd
	for i := 1; i <= 3; i++ {
		shard, apart := fmt.Sprint(i, "/3"), fmt.Sprint("apart", i)
		together = append(together, s.command("together", "--shard", shard))
		simulated, _, _ := s.run(apart, "--shard", shard)
		if total += simulated; simulated < sweepRuns/3-20 || simulated > sweepRuns/3+20 {
			t.Errorf("shard %s has %d of %d runs", shard, simulated, sweepRuns)
		}
		if tables, _ := filepath.Glob(filepath.Join(s.dir, apart, "*.*[vn]")); len(tables) > 0 {
			t.Errorf("shard %s wrote %v", shard, tables)
		}
		if err := os.CopyFS(filepath.Join(s.dir, "copied", "pieces"), os.DirFS(filepath.Join(s.dir, apart, "pieces"))); err != nil {
			t.Fatal(err)
		}
	}
	for _, step := range []func(*exec.Cmd) error{(*exec.Cmd).Start, (*exec.Cmd).Wait} {
		for _, command := range together {
			if err := step(command); err != nil {
				t.Fatal(err)
			}
		}
	}
	for _, out := range []string{"together", "copied"} {
		if left, _ := s.finish(out); left != 0 || total != sweepRuns {
			t.Errorf("%s: the shards did %d runs of %d, and left %d", out, total, sweepRuns, left)
		}
	}
	if left, _ := s.finish("apart1"); left == 0 {
		t.Error("one shard left nothing to do")
	}
}

func TestAGrownStudyDoesOnlyWhatIsNew(t *testing.T) {
	t.Parallel()
	s := newStudy(t)
	s.run("grown", "--replications", "25", "--set", "noise.level=0.3", "--set", `policies=[{type="iatc",iterations=20,label="old name"}]`)
	if simulated, _ := s.finish("grown"); simulated != sweepRuns-25*3 {
		t.Errorf("%d runs were simulated", simulated)
	}
	for _, change := range []string{"seed=2", "failures.downtime=0.06", "shop.due_dates.factor=1.4"} {
		if _, reused, _ := s.run("grown", "--set", change); reused != 0 {
			t.Errorf("after %s, %d stale runs were reused", change, reused)
		}
	}
}

func TestAnotherInputOrBuildReusesNothing(t *testing.T) {
	t.Parallel()
	s := newStudy(t)
	for _, shop := range []string{"2 2\n0 3 1 4\n1 2 0 5\n", "2 2\n0 3 1 4\n1 2 0 6\n"} {
		write(t, filepath.Join(s.dir, "shop.txt"), shop)
		if _, reused, _ := s.run("out", "--shop", "shop.txt"); reused != 0 {
			t.Errorf("%d runs of another shop were reused", reused)
		}
	}
	other := filepath.Join(s.dir, "other")
	if err := os.Mkdir(other, 0o777); err != nil {
		t.Fatal(err)
	}
	command := s.command("out", "--shop", "shop.txt")
	program := filepath.Join(other, filepath.Base(command.Path))
	// A shell makes the copy: a file that this process wrote could be busy in another test's child.
	if output, err := exec.CommandContext(t.Context(), "sh", "-c", `cp "$0" "$1" && echo >>"$1"`, command.Path, program).CombinedOutput(); err != nil {
		t.Fatal(err, string(output))
	}
	command.Path = program
	if output, err := command.CombinedOutput(); err != nil || !strings.Contains(string(output), " 0 reused") {
		t.Errorf("another build: %v\n%s", err, output)
	}
}

func TestDamagedWorkIsDoneAgain(t *testing.T) {
	t.Parallel()
	s := newStudy(t)
	s.run("out", "--shard", "1/3")
	s.run("out", "--shard", "2/3")
	packs := s.packs("out")
	intact, _, _ := s.run("out", "--shard", "3/3")
	flipped, cut := []byte(read(t, packs[0])), read(t, packs[1])
	flipped[len(flipped)/2] ^= 1
	write(t, packs[0], string(flipped))
	write(t, packs[1], cut[:len(cut)/2])
	if simulated, output := s.finish("out"); simulated != sweepRuns-intact || !strings.Contains(output, "done again: 2") {
		t.Error(output)
	}
}

func TestAFullDiskIsReportedAndTheRunGoesOnLater(t *testing.T) {
	t.Parallel()
	s := newStudy(t)
	kept, _, _ := s.run("out", "--shard", "1/2")
	command := exec.CommandContext(t.Context(), tool(t, "sh"), "-c", "ulimit -f 4; exec shopsim run sweep.toml --out out")
	command.Dir = s.dir
	if output, err := command.CombinedOutput(); exitCode(err) != exitFailure || !strings.Contains(string(output), "storing finished work") {
		t.Errorf("%v\n%s", err, output)
	}
	if simulated, _ := s.finish("out"); simulated != sweepRuns-kept {
		t.Errorf("%d runs were simulated", simulated)
	}
}
