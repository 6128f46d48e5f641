package main

import (
	"bytes"
	"errors"
	"flag"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain puts this program on the PATH as shopsim.
func TestMain(m *testing.M) {
	// A copy under another name would otherwise run the tests again, and they would copy it again.
	if len(os.Args) > 1 && os.Args[1] == "run" {
		main()
	}
	// Many tests wait for other programs. The command line may still set this.
	_ = flag.Set("test.parallel", strconv.Itoa(runtime.GOMAXPROCS(0)+2))
	testscript.Main(m, map[string]func(){"shopsim": main})
}

func exitCode(err error) int {
	if exit := (*exec.ExitError)(nil); errors.As(err, &exit) {
		return exit.ExitCode()
	} else if err != nil {
		return -1
	}
	return 0
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata/script", Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// exits CODE ARGS... runs shopsim and checks its exit code.
		"exits": func(ts *testscript.TestScript, _ bool, args []string) {
			if code := strconv.Itoa(exitCode(ts.Exec("shopsim", args[1:]...))); code != args[0] {
				ts.Fatalf("exit code %s", code)
			}
		},
	}})
}

// shopsim runs the program in a folder, and returns what it printed.
func shopsim(t testing.TB, dir string, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), "shopsim", args...)
	command.Dir = dir
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("shopsim %q: %v\n%s", args, err, output)
	}
	return string(output)
}

// waitFor polls until a file matches a pattern.
func waitFor(t *testing.T, pattern string) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		if found, _ := filepath.Glob(pattern); len(found) > 0 {
			return
		}
	}
	t.Fatal("nothing matches", pattern)
}

func TestASignalEndsARunCleanly(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("there is no signal to send")
	}
	t.Parallel()
	// A program inherits only signals that are ignored, so this gives it the usual hangup also under nohup.
	hangups := make(chan os.Signal, 1)
	signal.Notify(hangups, syscall.SIGHUP)
	defer signal.Stop(hangups)
	for _, c := range []struct {
		shell, replications string
		signal              os.Signal
		code, tables        int
	}{
		{"", "1000000", os.Interrupt, exitInterrupted, 0},
		{"", "1000000", syscall.SIGTERM, exitInterrupted, 0},
		{"", "1000000", syscall.SIGHUP, exitInterrupted, 0},
		{"trap '' HUP;", "2", syscall.SIGHUP, 0, 1}, // as nohup does
	} {
		dir := t.TempDir()
		var stderr bytes.Buffer
		command := exec.CommandContext(t.Context(), "sh", "-c", c.shell+`exec shopsim run dynamic-shop --replications "$0" --out "$1"`, c.replications, dir)
		command.Stderr = &stderr
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		waitFor(t, filepath.Join(dir, "pieces"))
		if err := command.Process.Signal(c.signal); err != nil {
			t.Fatal(err)
		}
		code := exitCode(command.Wait())
		if tables, _ := filepath.Glob(filepath.Join(dir, "*results.csv*")); code != c.code || len(tables) != c.tables {
			t.Errorf("%s %v: exit code %d, tables %v\n%s", c.shell, c.signal, code, tables, &stderr)
		}
	}
}
