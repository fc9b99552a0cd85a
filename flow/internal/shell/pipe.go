package shell

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// A Command is one process of a Pipe.
type Command struct {
	Label string   // names it in messages
	Args  []string // the program and its words
	Env   []string // added to the environment
}

// A Pipe is commands joined stdout to stdin.
type Pipe struct {
	Commands []Command
	Dir      string
	Stdin    io.Reader // nil for none
	Stdout   *os.File
	Log      io.Writer // every command's stderr; must be safe for concurrent use

	// MayRunDry leaves out the commands after one that writes nothing. A step
	// that selects traces may select none of one shard, and filters take
	// empty input for an error.
	MayRunDry bool
}

// A process is a Command that was started.
type process struct {
	*exec.Cmd
	label  string
	stderr *tail
}

// Run runs the pipe to its end and returns how many commands it started. The
// error names the command that was the cause. When ctx ends, so do the
// commands and all their descendants.
func (p Pipe) Run(ctx context.Context) (started int, err error) {
	g, err := newGroup()
	if err != nil {
		return 0, err
	}
	defer g.release()
	defer context.AfterFunc(ctx, g.stop)()

	processes, cause := p.start(ctx, g)
	if cause != nil {
		g.stop()
	}
	var consequence error
	for i, process := range processes {
		err := process.Wait()
		if err == nil || diedOfClosedPipe(err) && i < len(p.Commands)-1 {
			continue
		}
		said := LastLine(process.stderr.last)
		failure := describe(process.label, err, said)
		if strings.Contains(strings.ToLower(said), "broken pipe") {
			consequence = failure
		} else if cause == nil {
			cause = failure
		}
	}
	return len(processes), cmp.Or(ctx.Err(), cause, consequence)
}

func (p Pipe) start(ctx context.Context, g *group) (processes []process, err error) {
	var upstream *os.File
	defer func() { upstream.Close() }()
	for i, command := range p.Commands {
		if ctx.Err() != nil || i > 0 && p.MayRunDry && dry(upstream) {
			break
		}
		stderr := &tail{log: p.Log}
		cmd := exec.Command(command.Args[0], command.Args[1:]...)
		cmd.Dir = p.Dir
		cmd.Env = append(cmd.Environ(), command.Env...)
		cmd.Stdin, cmd.Stdout, cmd.Stderr = p.Stdin, p.Stdout, stderr
		if i > 0 {
			cmd.Stdin = upstream
		}
		var next, downstream *os.File
		if i < len(p.Commands)-1 {
			if next, downstream, err = os.Pipe(); err != nil {
				return processes, err
			}
			cmd.Stdout = downstream
		}
		err = g.start(cmd)
		upstream.Close()
		downstream.Close()
		upstream = next
		if err != nil {
			return processes, fmt.Errorf("%s did not start: %w", command.Label, err)
		}
		processes = append(processes, process{cmd, command.Label, stderr})
	}
	return processes, nil
}

// dry waits until the pipe has data or is closed, and reports the latter.
func dry(pipe *os.File) bool {
	polled := []unix.PollFd{{Fd: int32(pipe.Fd()), Events: unix.POLLIN}}
	for {
		if _, err := unix.Poll(polled, -1); !errors.Is(err, unix.EINTR) {
			return err == nil && polled[0].Revents&unix.POLLIN == 0
		}
	}
}

// StatusClosedPipe is a shell's exit status for a command killed by SIGPIPE.
const StatusClosedPipe = 128 + int(syscall.SIGPIPE)

// diedOfClosedPipe reports whether a command ended only because the next one
// had read enough, which is no failure.
func diedOfClosedPipe(err error) bool {
	var exit *exec.ExitError
	if !errors.As(err, &exit) {
		return false
	}
	return exit.Sys().(syscall.WaitStatus).Signal() == syscall.SIGPIPE || exit.ExitCode() == StatusClosedPipe
}

func describe(label string, err error, said string) error {
	if said == "" {
		return fmt.Errorf("%s failed (%w)", label, err)
	}
	return fmt.Errorf("%s failed (%w) saying %q", label, err, said)
}

// tailSize is enough of a command's stderr for its last line.
const tailSize = 400

// A tail copies to a log and keeps the end in memory, so that the cause of a
// failure is known even when the log's disk is full.
type tail struct {
	log  io.Writer
	last []byte
}

func (t *tail) Write(p []byte) (int, error) {
	_, _ = t.log.Write(p)
	t.last = append(t.last, p...)
	t.last = t.last[max(0, len(t.last)-tailSize):]
	return len(p), nil
}
