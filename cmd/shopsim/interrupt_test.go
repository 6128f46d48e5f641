package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// awaitReading returns when a process has read so many bytes.
func awaitReading(t *testing.T, process *os.Process, size int) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		var count int
		if _, err := fmt.Sscanf(read(t, fmt.Sprintf("/proc/%d/io", process.Pid)), "rchar: %d", &count); err != nil {
			t.Fatal(err)
		} else if count >= size {
			return
		}
	}
	t.Fatal("the process does not read its input")
}

func TestCtrlCEndsTheLoading(t *testing.T) {
	if _, err := os.Stat("/proc/self/io"); err != nil {
		t.Skip("there is no way to see that loading has begun:", err)
	}
	t.Parallel()
	// Its 3 million operations take long to generate, and the comment makes its reading visible.
	slow := strings.Repeat("#", 200_000) + `
objective = "makespan"
replications = 1
policies = [{ type = "spt" }]
shop.generator = { type = "random", count = 3000, jobs = 100, machines = 10 }
`
	for _, verb := range []string{"check", "run", "trace"} {
		dir := t.TempDir()
		write(t, filepath.Join(dir, "slow.toml"), slow)
		var output bytes.Buffer
		command := exec.CommandContext(t.Context(), "shopsim", verb, "slow.toml")
		command.Dir, command.Stdout, command.Stderr = dir, &output, &output
		if err := command.Start(); err != nil {
			t.Fatal(err)
		}
		awaitReading(t, command.Process, len(slow))
		if err := command.Process.Signal(os.Interrupt); err != nil {
			t.Fatal(err)
		}
		code := exitCode(command.Wait())
		files, _ := os.ReadDir(dir)
		if code != exitInterrupted || output.String() != "shopsim: interrupted while loading; nothing was written\n" || len(files) != 1 {
			t.Errorf("%s: exit code %d, files %v\n%.200s", verb, code, files, &output)
		}
	}
}

func TestCtrlCEndsACommandThatIsBlocked(t *testing.T) {
	tool(t, "sh") // where there is a shell, there are signals
	t.Parallel()
	dir := t.TempDir()
	// The title is more than a pipe holds, and only its first byte is read.
	write(t, filepath.Join(dir, "long.toml"), completed(`title = "`+strings.Repeat("x", 300_000)+`"`))
	var complaints bytes.Buffer
	command := exec.CommandContext(t.Context(), "shopsim", "check", "long.toml")
	command.Dir, command.Stderr = dir, &complaints
	output, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if err == nil {
		_, err = output.Read(make([]byte, 1))
	}
	if err == nil {
		err = command.Process.Signal(os.Interrupt)
	}
	if err != nil {
		t.Fatal(err, &complaints)
	}
	defer time.AfterFunc(10*time.Second, func() { _ = command.Process.Kill() }).Stop()
	if code := exitCode(command.Wait()); code != exitInterrupted || !strings.HasSuffix(complaints.String(), "shopsim: interrupted\n") {
		t.Errorf("exit code %d\n%s", code, &complaints)
	}
}

func TestAnInterruptionClaimsOnlyWhatIsTrue(t *testing.T) {
	for _, c := range []struct {
		line string
		err  error
		want string
	}{
		{"run", context.Canceled, "finished work is kept"},
		{"run", errDidNotStop, "the work stored so far is kept"},
		{"run", errors.New("storing finished work: disk full"), "disk full"},
		{"run --slurm 2", context.Canceled, "go on in Slurm"},
		{"trace", context.Canceled, "starts over"},
		{"report", nil, "work is complete"},
		{"report", errDidNotStop, "starts over"},
	} {
		command, flags, err := newRootCommand().Find(strings.Fields(c.line))
		if err != nil || command.ParseFlags(flags) != nil {
			t.Fatal(c.line, err)
		}
		if got := describeInterruption(command, c.err); !strings.Contains(got, c.want) {
			t.Errorf("%s, %v: %s", c.line, c.err, got)
		}
	}
}
