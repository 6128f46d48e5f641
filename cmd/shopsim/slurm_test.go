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
	"regexp"
	"slices"
	"strconv"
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
PartitionName=work Nodes=n1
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
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(50 * time.Millisecond) {
		if output := c.ask(program, arguments...); strings.Contains(output, text) {
			return
		} else if time.Now().After(deadline) {
			c.t.Fatalf("%s %v does not print %q, but %s", program, arguments, text, output)
		}
	}
}

func TestASweepOnSlurmSurvivesARequeuedTask(t *testing.T) {
	t.Parallel()
	c, s := startCluster(t), newStudy(t)
	const out = `o'ut $(touch hacked) "%j"`
	// A shard takes about a second, so that it is still at work when it is requeued.
	flags := []string{"--set", "title=\"\"\"a 'title';\n`touch hacked`\"\"\"", "--set", `policies=[{type="atc"},{type="robust",effort=5}]`}
	s.run("plain", flags...)

	tooMany := s.command(out, append(flags, "--slurm", "50")...)
	tooMany.Env = c.environment
	if output, err := tooMany.CombinedOutput(); exitCode(err) != exitFailure || !strings.Contains(string(output), "MaxArraySize") {
		t.Errorf("too many shards: %v\n%s", err, output)
	}

	// The partition holds the jobs back until they have been looked at.
	c.ask("scontrol", "update", "PartitionName=work", "State=DOWN")
	var output bytes.Buffer
	command := s.command(out, append(flags, "--slurm", "3", "--slurm-partition", "work", "--slurm-time", "7", "--slurm-memory", "300M", "--slurm-wait")...)
	command.Env, command.Stdout, command.Stderr = c.environment, &output, &output
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	c.await("Dependency", "squeue", "--noheader", "--format=%r")
	c.await("work 7:00 300M", "squeue", "--noheader", "--format=%P %l %m")
	array := strings.Fields(c.ask("squeue", "--noheader", "--sort=i", "--format=%F"))[0]
	// The gathering job is held too, so that it cannot slip in between a task's end and its requeueing.
	gather := strings.Fields(c.ask("squeue", "--noheader", "--sort=-i", "--format=%F"))[0]
	c.ask("scontrol", "hold", gather)
	c.ask("scontrol", "update", "PartitionName=work", "State=UP")
	task := array + "_2"
	waitFor(t, filepath.Join(s.dir, "o*", "slurm", "shard-*-2.log"))
	waitFor(t, filepath.Join(s.dir, "o*", "pieces"))
	c.ask("scontrol", "requeue", task)
	c.await("Restarts=1", "scontrol", "show", "job", task)
	c.ask("scontrol", "release", gather)
	if err := command.Wait(); err != nil {
		t.Fatalf("%v\n%s", err, &output)
	}
	for _, want := range []string{"squeue --jobs " + array + "," + gather, "Runs: 0 simulated"} {
		if !strings.Contains(output.String(), want) {
			t.Errorf("%q is not in\n%s", want, &output)
		}
	}
	s.compare(out, "plain")
	t.Log(read(t, filepath.Join(s.dir, out, "slurm", "shard-"+array+"-2.log")))
	if _, err := os.Stat(filepath.Join(s.dir, "hacked")); err == nil {
		t.Error("text was run as a command")
	}
}

// mockSbatch notes its arguments in $CALLS. It answers $ARRAY or $GATHER, and fails if that is empty.
const mockSbatch = `#!/bin/sh
echo "$*" >>"$CALLS"
case "$*" in
  *shard) answer=$ARRAY ;;
  *) answer=$GATHER; echo gathered >gather-102.log ;;
esac
[ -n "$answer" ] || { printf 'refused\033[2J\n' >&2; exit 1; }
echo "$answer"
`

// submitToMock returns what shopsim printed, and the arguments that each sbatch was given.
func (s study) submitToMock(array, gather string, flags ...string) (output string, calls []string) {
	s.t.Helper()
	bin := s.t.TempDir()
	write(s.t, filepath.Join(bin, "text"), mockSbatch)
	// A shell makes the program: a file that this process wrote could be busy in another test's child.
	runShell(s.t, bin, "cp text sbatch; chmod +x sbatch; : >calls")
	command := s.command("out", append(flags, "--slurm", "2")...)
	command.Env = append(os.Environ(), "PATH="+bin, "CALLS="+filepath.Join(bin, "calls"), "ARRAY="+array, "GATHER="+gather, "SBATCH_MEM_PER_NODE=")
	printed, err := command.CombinedOutput()
	if calls = strings.Split(strings.TrimSpace(read(s.t, filepath.Join(bin, "calls"))), "\n"); len(calls) != 2 || (err == nil) != (gather != "") {
		s.t.Fatalf("%v, after the calls %q\n%s", err, calls, printed)
	}
	return string(printed), calls
}

func TestEverySlurmCommandAddressesTheJobsCluster(t *testing.T) {
	t.Parallel()
	s := newStudy(t)
	for _, c := range []struct {
		array, gather string
		want          []string
	}{
		{"101", "102", []string{"squeue --jobs 101,102\n", "scancel 101 102\n", "gathered"}},
		{"101;other", "102;other", []string{"squeue --clusters=other --jobs 101,102\n", "scancel --clusters=other 101 102\n", "gathered"}},
		{"101;other", "102", []string{"scancel --clusters=other 101 102\n"}},
		{"101;other", "102;third", []string{"scancel --clusters=other 101; scancel --clusters=third 102\n"}},
		{"101;other", "", []string{"scancel --clusters=other 101\n", `refused\x1b[2J`}},
	} {
		output, calls := s.submitToMock(c.array, c.gather, "--slurm-wait")
		for _, want := range c.want {
			if !strings.Contains(output, want) {
				t.Errorf("%s, %s: %q is not in %q", c.array, c.gather, want, output)
			}
		}
		options := strings.Fields(calls[1])
		if slices.Contains(options, "--clusters=other") != (c.array != "101") || !slices.Contains(options, "--dependency=afterany:101") || !slices.Contains(options, "--wait") {
			t.Errorf("%s: the gathering job has %s", c.array, calls[1])
		}
	}
}

func TestTheGatheringJobAsksForTheMemoryThatItNeeds(t *testing.T) {
	t.Parallel()
	s, option := newStudy(t), regexp.MustCompile(`--mem=(\w+) .*gather`)
	asked := func(text string) string {
		t.Helper()
		match := option.FindStringSubmatch(text)
		if match == nil {
			t.Fatal("no memory for gathering in", text)
		}
		return match[1]
	}
	// Exact quantiles of 2 million finishing times for each of 6 jobs need 96 MB at the least.
	large := []string{"--replications", "2000000", "--slurm-memory", "2M"}
	_, calls := s.submitToMock("101", "102", large...)
	if megabytes, _ := strconv.Atoi(strings.TrimSuffix(asked(calls[1]), "M")); megabytes < 96 || strings.Contains(calls[0], "--mem") {
		t.Errorf("%q", calls)
	}
	script := shopsim(t, s.dir, s.command("out", append(large, "--slurm", "2", "--slurm-print")...).Args[1:]...)
	if asked(script) != asked(calls[1]) || !strings.Contains(script, "#SBATCH --mem=2M\n") {
		t.Error(script)
	}
	if _, calls = s.submitToMock("101", "102", "--slurm-memory", "1T"); asked(calls[1]) != "1T" {
		t.Errorf("%q", calls)
	}
}

func TestTheCopyOfTheProgramIsReplacedOnlyIfItDiffers(t *testing.T) {
	t.Parallel()
	s := newStudy(t)
	submit := func() (string, os.FileInfo) {
		s.submitToMock("101", "102")
		copies, _ := filepath.Glob(filepath.Join(s.dir, "out", "slurm", "*", "shopsim"))
		if len(copies) != 1 {
			t.Fatal(copies)
		}
		info, err := os.Stat(copies[0])
		if err != nil || info.Mode()&0o100 == 0 {
			t.Fatal("the copy cannot be run", err)
		}
		return copies[0], info
	}
	path, first := submit()
	if _, second := submit(); !os.SameFile(first, second) || !first.ModTime().Equal(second.ModTime()) {
		t.Error("an unchanged copy was replaced")
	}
	write(t, path, "damaged")
	if _, mended := submit(); mended.Size() != first.Size() {
		t.Error("a damaged copy was kept")
	}
}
