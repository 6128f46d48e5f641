package main

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// cluster is a Slurm of one node, on the loopback interface.
type cluster struct {
	t           *testing.T
	dir         string
	environment []string
}

func freePort(t *testing.T) string {
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	return port
}

func startCluster(t *testing.T) *cluster {
	munged, controller, node := tool(t, "munged", "/usr/sbin/munged"), tool(t, "slurmctld", "/usr/sbin/slurmctld"), tool(t, "slurmd", "/usr/sbin/slurmd")
	me, err := user.Current()
	if err != nil || me.Uid != "0" && os.Getenv("CI") != "true" {
		t.Skip("slurmd runs as root")
	}
	c := &cluster{t: t, dir: t.TempDir()}
	conf := filepath.Join(c.dir, "slurm.conf")
	c.environment = append(os.Environ(), "SLURM_CONF="+conf)
	// A requeued job waits until its credential has expired.
	write(t, conf, fmt.Sprintf(`ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=%[2]s
SlurmdPort=%[3]s
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket=%[1]s/munge.socket,cred_expire=5
SlurmUser=root
StateSaveLocation=%[1]s/state
SlurmdSpoolDir=%[1]s/spool
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1,batch_sched_delay=0,bf_interval=1
MaxArraySize=50
NodeName=n1 NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=4000
PartitionName=other Nodes=n1 Default=YES State=DOWN
PartitionName=work Nodes=n1 State=DOWN
PartitionName=quick Nodes=n1
`, c.dir, freePort(t), freePort(t)))
	in := func(name string) string { return filepath.Join(c.dir, name) }
	if err := os.WriteFile(in("munge.key"), []byte(rand.Text()+rand.Text()), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Mkdir(in("spool"), 0o700); err != nil {
		t.Fatal(err)
	}
	c.daemon(munged, "-F", "--force", "--key-file", in("munge.key"), "--socket", in("munge.socket"), "--pid-file", in("munge.pid"), "--seed-file", in("munge.seed"))
	waitFor(t, in("munge.socket"))
	c.daemon(controller, "-D")
	c.daemon(node, "-D", "-N", "n1")
	c.await("idle", "sinfo", "--noheader", "--format=%t")
	return c
}

func (c *cluster) daemon(program string, arguments ...string) {
	var log bytes.Buffer
	command := exec.CommandContext(c.t.Context(), program, arguments...)
	command.Env, command.Dir, command.Stdout, command.Stderr = c.environment, c.dir, &log, &log
	command.Cancel, command.WaitDelay = func() error { return command.Process.Signal(syscall.SIGTERM) }, 3*time.Second
	if err := command.Start(); err != nil {
		c.t.Fatal(err)
	}
	c.t.Cleanup(func() {
		if _ = command.Wait(); c.t.Failed() {
			c.t.Logf("%s:\n%s", program, &log)
		}
	})
}

func (c *cluster) ask(program string, arguments ...string) string {
	command := exec.CommandContext(c.t.Context(), program, arguments...)
	command.Env = c.environment
	output, _ := command.CombinedOutput()
	return string(output)
}

// await repeats a command until it prints some text.
func (c *cluster) await(text, program string, arguments ...string) {
	c.t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(150 * time.Millisecond) {
		if output := c.ask(program, arguments...); strings.Contains(output, text) {
			return
		} else if time.Now().After(deadline) {
			c.t.Fatalf("%s %v does not print %q, but %s", program, arguments, text, output)
		}
	}
}

// This test mostly waits. Its file comes early by name, so that it starts first and others run meanwhile.
func TestASweepOnSlurmSurvivesARequeuedTask(t *testing.T) {
	t.Parallel()
	c, s := startCluster(t), newStudy(t)
	const out = `o'ut $(touch hacked) "%j"`
	// A shard takes about a second, so that it is still at work when it is requeued.
	flags := []string{"--set", "title=\"\"\"a 'title';\n`touch hacked`\"\"\"", "--set", `policies=[{type="atc"},{type="robust",effort=5}]`}

	// sbatch --wait looks after 2, 10 and 42 seconds, so the sweep that is waited for is a small one.
	var waited bytes.Buffer
	small := s.command("small", "--set", `policies=[{type="atc"}]`, "--slurm", "1", "--slurm-partition", "quick", "--slurm-memory", "300M", "--slurm-wait")
	small.Env, small.Stdout, small.Stderr = c.environment, &waited, &waited
	if err := small.Start(); err != nil {
		t.Fatal(err)
	}

	tooMany := s.command(out, append(flags, "--slurm", "50")...)
	tooMany.Env = c.environment
	if output, err := tooMany.CombinedOutput(); exitCode(err) != exitFailure || !strings.Contains(string(output), "MaxArraySize") {
		t.Errorf("too many shards: %v\n%s", err, output)
	}

	// The partition holds the jobs back until they have been looked at.
	command := s.command(out, append(flags, "--slurm", "3", "--slurm-partition", "work", "--slurm-time", "7", "--slurm-memory", "300M")...)
	command.Env = c.environment
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	c.await("Dependency", "squeue", "--partition=work", "--format=%r")
	c.await("work 7:00 300M", "squeue", "--noheader", "--format=%P %l %m")
	array := strings.Fields(c.ask("squeue", "--partition=work", "--noheader", "--sort=i", "--format=%F"))[0]
	// The gathering job is held too, so that it cannot slip in between a task's end and its requeueing.
	gather := strings.Fields(c.ask("squeue", "--partition=work", "--noheader", "--sort=-i", "--format=%F"))[0]
	c.ask("scontrol", "hold", gather)
	c.ask("scontrol", "update", "PartitionName=work", "State=UP")
	task := array + "_2"
	waitFor(t, filepath.Join(s.dir, "o*", "slurm", "shard-*-2.log"))
	waitFor(t, filepath.Join(s.dir, "o*", "pieces"))
	c.ask("scontrol", "requeue", task)
	c.await("Restarts=1", "scontrol", "show", "job", task)
	c.ask("scontrol", "release", gather)
	s.run("plain", flags...)
	if err := small.Wait(); err != nil || !strings.Contains(waited.String(), "Runs: 0 simulated") {
		t.Errorf("the sweep that was waited for: %v\n%s", err, &waited)
	}
	c.await("JobState=COMPLETED", "scontrol", "show", "job", gather)
	printed := string(output) + read(t, filepath.Join(s.dir, out, "slurm", "gather-"+gather+".log"))
	for _, want := range []string{"squeue --jobs " + array + "," + gather, "Runs: 0 simulated"} {
		if !strings.Contains(printed, want) {
			t.Errorf("%q is not in\n%s", want, printed)
		}
	}
	s.compare(out, "plain")
	t.Log(read(t, filepath.Join(s.dir, out, "slurm", "shard-"+array+"-2.log")))
	if _, err := os.Stat(filepath.Join(s.dir, "hacked")); err == nil {
		t.Error("text was run as a command")
	}
}
