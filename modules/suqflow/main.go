// Suqflow runs a YAML flow of suq programs and shell filters, here or on a cluster.
package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"syscall"

	"suq/flow"
	"suq/flow/batch"
)

func main() {
	p := flow.New("suqflow", "run a flow of filters in shards, here or on a cluster")
	p.NoTraces()
	if len(os.Args) == 4 && os.Args[1] == batch.TaskFlag {
		os.Exit(p.Run([]string{"progress=0"}, os.Stdin, os.Stdout, os.Stderr, func(*flow.Job) error {
			return batch.RunTask(untilSignal(), os.Args[2], os.Args[3])
		}))
	}
	p.Usage = "config=flow.yaml [shards=1] [engine=local] [variable=value ...]"
	p.Notes = notes
	p.Reads = "those that mark the gathers or lines between which a step may be cut"
	p.Example = `suqflow config=flow.yaml shards=8 line=north
suqflow config=flow.yaml shards=256 engine=slurm sbatch='-p batch -t 2:00:00' wait=0`
	s := declare(p)
	p.Validate(s.load)
	p.Main(func(job *flow.Job) error {
		opt, err := s.options(job)
		if err != nil {
			return err
		}
		switch s.action.Value {
		case "script":
			_, err := io.WriteString(job.Stdout(), s.flow.Script())
			return err
		case "status":
			return s.flow.Status(context.Background(), job.Stdout(), opt)
		case "cancel":
			return s.flow.Cancel(context.Background(), opt)
		}
		return s.flow.Run(untilSignal(), opt)
	})
}

// untilSignal returns a context that ends with Ctrl-C, a kill or a hang-up, unless
// nohup has turned that off.
func untilSignal() context.Context {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) {
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the program at once
	return ctx
}

const notes = `config= names the flow file. Paths in it are relative to its folder, where the steps
run. It may also set shards, engine, jobs, hosts, parallel, sbatch, wait and workdir.

  vars: {gain: 24}
  input: line.su
  output: sharp.su
  steps:
    - run: sugain tpow=1    # any shell filter
      cut: trace            # or a header word; without it, the step runs whole
    - suinvq: {qfile: "${qfile}", gain: "${gain}"}

${name} is a variable, which name=value on the command line sets; any other $ is text.
For several pipes, one after another, give a list of such stages under stages:.

Every suq step's parameters are checked before anything starts; --check does only that.
Output appears under its name when it is whole. Run again, a flow redoes only what is
missing, or all that follows from a changed input or parameter.`
