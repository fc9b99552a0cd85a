// Package engine hands tasks to GNU parallel and to Slurm. A task is one word;
// an engine runs it as "/bin/sh SCRIPT WORD" on a machine that shares the file
// system. Whether a task succeeded is for the caller to read from the files it
// left, which, unlike an exit status, survive a lost node and a restart.
package engine

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"

	"suq/flow/internal/shell"
)

// Parallel runs tasks through GNU parallel.
type Parallel struct {
	Hosts   string   // its --sshloginfile; empty for this machine
	Jobs    int      // tasks at once on each host; 0 for one a core
	Options []string // the site's own
	Log     string   // the file for what parallel and ssh print
}

// mostFailures is parallel's highest exit status that counts failed tasks
// (it means "over 100"). Any higher is an error of its own.
const mostFailures = 101

// Run returns when every task has ended, well or badly.
func (p Parallel) Run(ctx context.Context, script string, tasks []string) error {
	var args []string
	if p.Hosts != "" {
		args = append(args, "--sshloginfile", p.Hosts)
	}
	if p.Jobs > 0 {
		args = append(args, "--jobs", strconv.Itoa(p.Jobs))
	}
	args = append(args, p.Options...)
	// Parallel expands {} and {= =} in its command, but quotes its input, so
	// the script's path goes in as input.
	args = append(args, "--null", "--max-args", "2", "/bin/sh", "{1}", "{2}")
	var input strings.Builder
	for _, task := range tasks {
		input.WriteString(script + "\x00" + task + "\x00")
	}

	log, err := os.Create(p.Log)
	if err != nil {
		return err
	}
	defer log.Close()
	pipe := shell.Pipe{
		Commands: []shell.Command{{Label: "parallel", Args: append([]string{"parallel"}, args...)}},
		Stdin:    strings.NewReader(input.String()),
		Stdout:   log,
		Log:      log,
	}
	_, err = pipe.Run(ctx)
	var exit *exec.ExitError
	if errors.As(err, &exit) && exit.ExitCode() > 0 && exit.ExitCode() <= mostFailures {
		return nil
	}
	if err != nil {
		return fmt.Errorf("%w; see %s", err, p.Log)
	}
	return nil
}

// Check makes sure that the parallel on the PATH is GNU's. Moreutils has a
// program of the same name and other options.
func (Parallel) Check() error {
	if version, _ := exec.Command("parallel", "--version").Output(); !strings.Contains(string(version), "GNU parallel") {
		return errors.New("engine=parallel needs GNU parallel on the PATH")
	}
	return nil
}
