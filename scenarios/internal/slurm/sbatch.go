package slurm

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/shopsim/shopsim/scenarios/internal/shell"
)

// jobID names a job. Each cluster numbers its own jobs, and the local one has no name here.
type jobID struct{ number, cluster string }

func (id jobID) String() string {
	if id.cluster == "" {
		return id.number
	}
	return id.number + " on cluster " + id.cluster
}

// clusterOptions send any of Slurm's commands to the job's cluster.
func (id jobID) clusterOptions() []string {
	if id.cluster == "" {
		return nil
	}
	return []string{"--clusters=" + id.cluster}
}

// commandsFor returns the lines that tell how to follow and to cancel jobs.
func commandsFor(jobs ...jobID) string {
	var follow, cancel []string
	for len(jobs) > 0 {
		first := jobs[0]
		var numbers []string
		for ; len(jobs) > 0 && jobs[0].cluster == first.cluster; jobs = jobs[1:] {
			numbers = append(numbers, jobs[0].number)
		}
		squeue := slices.Concat([]string{"squeue"}, first.clusterOptions(), []string{"--jobs", strings.Join(numbers, ",")})
		follow = append(follow, shell.Line(squeue...))
		cancel = append(cancel, shell.Line(slices.Concat([]string{"scancel"}, first.clusterOptions(), numbers)...))
	}
	return fmt.Sprintf("  follow: %s\n  cancel: %s\n", strings.Join(follow, "; "), strings.Join(cancel, "; "))
}

// sbatch returns a job's id as soon as it is known. finish waits for sbatch itself to end.
func sbatch(ctx context.Context, folder string, arguments ...string) (id jobID, finish func() error, err error) {
	command := exec.CommandContext(ctx, "sbatch", append([]string{"--parsable"}, arguments...)...)
	var complaints bytes.Buffer
	command.Dir, command.Stderr = folder, &complaints
	output, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		return jobID{}, nil, err
	}
	finish = func() error {
		if err := command.Wait(); err != nil {
			return fmt.Errorf("sbatch ended with %w", errors.Join(err, ctx.Err(), errorOf(complaints.String())))
		}
		return nil
	}
	// A site's wrapper may print other lines. The number may be followed by ";cluster".
	for lines := bufio.NewScanner(output); lines.Scan(); {
		id.number, id.cluster, _ = strings.Cut(strings.TrimSpace(lines.Text()), ";")
		if _, err := strconv.ParseUint(id.number, 10, 64); err == nil {
			return id, finish, nil
		}
	}
	if err = finish(); err == nil {
		err = errors.New("sbatch printed no job id")
	}
	return jobID{}, nil, err
}

func errorOf(text string) error {
	if text = strings.TrimSpace(text); text != "" {
		return errors.New(text)
	}
	return nil
}
