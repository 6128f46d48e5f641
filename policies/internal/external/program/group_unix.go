//go:build unix

package program

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"sync"
	"syscall"
)

// group is a process group: a program, its children, and a guard.
//
// A killed shopsim can clean nothing up, but the system closes its pipes. So the guard waits for
// the end of a pipe, and then kills the group. It also keeps the group's number from being used again.
type group struct {
	id    int
	guard *exec.Cmd // nil on a system without a shell
	pipe  *os.File
	once  sync.Once
}

const guardScript = `trap '' HUP INT TERM; read _; kill -s KILL 0`

func startGroup(process *exec.Cmd) (*group, error) {
	g := &group{}
	if err := g.startGuard(); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	process.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: g.id}
	if err := process.Start(); err != nil {
		g.kill()
		return nil, err
	}
	if g.guard == nil {
		g.id = process.Process.Pid
	}
	return g, nil
}

func (g *group) startGuard() error {
	theirs, ours, err := os.Pipe()
	if err != nil {
		return err
	}
	defer theirs.Close()
	guard := exec.Command("/bin/sh", "-c", guardScript)
	guard.Stdin, guard.Env, guard.SysProcAttr = theirs, []string{}, &syscall.SysProcAttr{Setpgid: true}
	if err := guard.Start(); err != nil {
		ours.Close()
		return err
	}
	g.id, g.guard, g.pipe = guard.Process.Pid, guard, ours
	return nil
}

func (g *group) kill() {
	g.once.Do(func() {
		if g.id > 0 {
			_ = syscall.Kill(-g.id, syscall.SIGKILL) // it fails only if all are gone
		}
		if g.guard != nil {
			g.pipe.Close()
			_ = g.guard.Wait() // it was killed
		}
	})
}
