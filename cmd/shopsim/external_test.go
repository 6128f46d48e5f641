//go:build unix

package main

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// python returns one that can import some modules. The first on the path need not be the system's, which has its packages.
func python(t *testing.T, modules string) string {
	t.Helper()
	for _, path := range []string{"/usr/bin/python3", "python3"} {
		if exec.CommandContext(t.Context(), path, "-c", "import "+modules).Run() == nil {
			return path
		}
	}
	if os.Getenv("CI") == "true" {
		t.Fatal("no Python has", modules)
	}
	t.Skip("no Python has", modules)
	return ""
}

const disturbedShop = `replications = 4
noise.level = 0.3
failures.downtime = 0.1
shifts = [{ days = "mon-fri", from = "06:00", to = "22:00" }, { machine = "M1", from = "08:00", to = "14:20" }]
[shop]
start = 2027-03-06T10:00:00
time_unit = "hour"
generator = { type = "random", count = 2, jobs = 12, machines = 4, times = [1, 9], alternatives = [1, 2] }
due_dates = { rule = "work_content", factor = 2.5 }
weights.rule = "tiers"
`

func TestRulesInPythonGiveTheBuiltInRulesResultsOnAnyNumberOfWorkers(t *testing.T) {
	t.Parallel()
	dir, scenario, interpreter := t.TempDir(), disturbedShop, python(t, "json")
	write(t, filepath.Join(dir, "shopsim.py"), shopsim(t, dir, "show", "python"))
	write(t, filepath.Join(dir, "atc.py"), read(t, "../../docs/guides/python/atc.py"))
	write(t, filepath.Join(dir, "spt.py"), `import shopsim
print("this goes to standard error")
shopsim.serve(lambda choice, run: print("and so does this") or shopsim.smallest(choice["queue"], lambda waiting: waiting["time"]))`)
	for _, rule := range []string{"spt", "atc"} {
		// -S leaves Python its standard library alone.
		scenario += fmt.Sprintf("[[policies]]\ntype = %[1]q\n[[policies]]\ntype = 'external'\nlabel = 'my %[1]s'\ncommand = [%[2]q, '-SE', '%[1]s.py']\n", rule, interpreter)
	}
	write(t, filepath.Join(dir, "shop.toml"), scenario)
	for _, workers := range []string{"1", "4"} {
		shopsim(t, dir, "run", "shop.toml", "--allow-commands", "--workers", workers, "--out", workers)
		rows, err := csv.NewReader(strings.NewReader(read(t, filepath.Join(dir, workers, "results.csv")))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		column, results := slices.Index(rows[0], "policy"), map[string][]string{}
		for _, row := range rows[1:] {
			label := row[column]
			results[label] = append(results[label], strings.Join(slices.Delete(row, column, column+1), ","))
		}
		if len(results["spt"]) != 8 || slices.Equal(results["spt"], results["atc"]) || !slices.Equal(results["spt"], results["my spt"]) || !slices.Equal(results["atc"], results["my atc"]) {
			t.Errorf("%s workers give %q", workers, results)
		}
	}
}

func TestThePythonEnvironment(t *testing.T) {
	t.Parallel()
	if output, err := exec.CommandContext(t.Context(), python(t, "numpy"), "-B", "../../policies/python/test_shopsim.py").CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}

// Beside a release's programs stand its shopsim.py, its results, and the fields of the messages that it sent.
func TestReleasedProgramsInPythonKeepWorking(t *testing.T) {
	t.Parallel()
	python(t, "json")
	for _, released := range releasedFiles(t, "python") {
		dir := copyOf(t, released)
		write(t, filepath.Join(dir, "fields.txt"), "")
		shopsim(t, dir, "run", "shop.toml", "--allow-commands", "--workers", "1", "--out", "out")
		compareResults(t, released, filepath.Join(dir, "out"), "rule", "solver")
		heard := linesOf(t, filepath.Join(dir, "fields.txt"))
		for _, field := range linesOf(t, filepath.Join(released, "fields.txt")) {
			if !slices.Contains(heard, field) {
				t.Errorf("%s: no message has the field %s", released, field)
			}
		}
		train := exec.CommandContext(t.Context(), python(t, "numpy"), "-B", "train.py")
		train.Dir = dir
		if output, err := train.CombinedOutput(); err != nil {
			t.Errorf("%s: %v\n%s", released, err, output)
		}
	}
}

// The program and its child hold a named pipe open, so its end shows that both are gone.
func TestNoProcessOutlivesShopsim(t *testing.T) {
	const serve = `while read -r line; do case $line in '{"type":"choose"'*) echo '{"start": 0}';; esac; done`
	for name, c := range map[string]struct {
		script, timeout string
		signal          os.Signal
		code            int
	}{
		"the run ends": {script: serve},
		"it crashes":   {script: "exit 1", code: exitFailure},
		"it hangs":     {script: "sleep 600", timeout: "0.5", code: exitFailure},
		"Ctrl-C":       {script: "sleep 600", signal: os.Interrupt, code: exitInterrupted},
		"SIGKILL":      {script: "sleep 600", signal: os.Kill, code: -1},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			write(t, filepath.Join(dir, "rule.sh"), "trap '' INT TERM HUP; exec 3>alive; sleep 600 &\necho >&3\n"+c.script)
			write(t, filepath.Join(dir, "shop.toml"), completed("[[policies]]\ntype = 'external'\ncommand = ['sh', 'rule.sh']\ntimeout = "+cmp.Or(c.timeout, "60")))
			if err := syscall.Mkfifo(filepath.Join(dir, "alive"), 0o600); err != nil {
				t.Fatal(err)
			}
			var output strings.Builder
			command := exec.CommandContext(t.Context(), "shopsim", "run", "shop.toml", "--allow-commands", "--workers", "1", "--shard", "1/1")
			command.Dir, command.Stderr = dir, &output
			if err := command.Start(); err != nil {
				t.Fatal(err)
			}
			gone := make(chan error, 1)
			go func() { gone <- awaitEnd(filepath.Join(dir, "alive"), command.Process, c.signal) }()
			if code := exitCode(command.Wait()); code != c.code || strings.Contains(output.String(), "the work stored so far") {
				t.Errorf("exit code %d\n%s", code, &output)
			}
			select {
			case err := <-gone:
				if err != nil {
					t.Error(err)
				}
			case <-time.After(30 * time.Second):
				t.Error("a process is left")
			}
		})
	}
}

// awaitEnd sends any signal once a named pipe has been written to, and reads the pipe to its end.
func awaitEnd(path string, process *os.Process, signal os.Signal) error {
	pipe, err := os.Open(path)
	if err != nil {
		return err
	}
	defer pipe.Close()
	if _, err = pipe.Read([]byte{0}); err == nil && signal != nil {
		err = process.Signal(signal)
	}
	if err == nil {
		_, err = io.ReadAll(pipe)
	}
	return err
}
