package main

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/term"

	"suq/flow"
	"suq/flow/batch"
)

const mostShards = 10_000

// inFile are the parameters that the flow file may set.
var inFile = []string{"shards", "engine", "jobs", "hosts", "parallel", "sbatch", "wait", "workdir"}

type settings struct {
	program   *flow.Program
	variables map[string]string
	flow      *batch.Flow

	config, action, engine        *flow.Param[string]
	hosts, parallel, sbatch, work *flow.Param[string]
	shards, jobs, threads         *flow.Param[int]
	wait, fresh, progress         *flow.Param[bool]
}

func declare(p *flow.Program) *settings {
	s := &settings{program: p, variables: map[string]string{}}
	p.Variable = func(key, value string) { s.variables[key] = value }
	s.config, s.threads, s.progress = p.InFile("config", ""), p.Int("threads", 0, ""), p.Bool("progress", false, "")
	s.config.Group, s.config.Help = "", "the flow file"
	s.threads.Default("the cores, shared out").Help = "cores for each suq step"
	s.progress.Help = "tell as passes and shards end"

	s.action = p.Choice("action", "run", []string{"run", "status", "script", "cancel"},
		"run the flow, show its passes and how far they are, print it as a shell script, or stop its Slurm jobs")
	s.shards = p.Int("shards", 1, "parts to cut the input into, where the steps allow").Range(1, mostShards)
	s.engine = p.Choice("engine", "local", []string{"local", "parallel", "slurm"}, "what runs the shards")
	s.jobs = p.Int("jobs", 0, "shards at once: here, on each host, or in each job array").Range(1, mostShards).
		Default("one a core, and no limit on Slurm")
	s.fresh = p.Bool("fresh", false, "1 redoes what an earlier run has finished")
	s.work = p.String("workdir", "", "folder for shards, logs and restart state, which all hosts must share").
		Default("the last output's name with .suqflow added")

	p.Group("engine=parallel")
	s.hosts = p.InFile("hosts", "GNU parallel's list of hosts (--sshloginfile)").Default("this machine")
	s.parallel = p.String("parallel", "", "more options for GNU parallel")
	p.Group("engine=slurm")
	s.sbatch = p.String("sbatch", "", "the site's options for sbatch")
	s.wait = p.Bool("wait", true, "0 returns once the jobs are queued")
	return s
}

// load reads the flow file and checks it, with its steps.
func (s *settings) load() (err error) {
	if !s.config.Given() {
		return errors.New("needs a flow file; give config=flow.yaml, or --help")
	}
	values := maps.Clone(s.variables)
	for _, word := range s.program.Words() {
		key, value, _ := strings.Cut(word, "=")
		values[key] = value // so that a flow may say ${shards}
	}
	if s.flow, err = batch.Load(s.config.Value, inFile, values); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(s.variables)) {
		if !slices.Contains(s.flow.Variables, name) {
			return s.unknown(name)
		}
	}
	for _, set := range s.flow.Settings {
		if err := s.program.Fallback(set.Key, set.Value, fmt.Sprintf("%s line %d", s.config.Value, set.Line)); err != nil {
			return err
		}
	}
	switch {
	case s.wait.Source() > flow.FromConfig && !s.wait.Value && s.engine.Value != "slurm":
		return s.wait.Errorf("only engine=slurm can leave a flow running")
	case s.hosts.Source() > flow.FromConfig && s.engine.Value != "parallel":
		return s.hosts.Errorf("needs engine=parallel")
	case s.sbatch.Source() > flow.FromConfig && s.engine.Value != "slurm":
		return s.sbatch.Errorf("needs engine=slurm")
	case s.action.Value == "cancel":
		return nil
	}
	return s.flow.Check()
}

func (s *settings) unknown(name string) error {
	advice := "a step's parameters go in the flow file"
	known := slices.Concat(s.flow.Variables, inFile, []string{"action", "fresh", "verbose", "threads", "progress"})
	if near := flow.Nearest(name, known); near != "" {
		advice = "did you mean " + near + "?"
	}
	return fmt.Errorf("%s=%s: unknown parameter, and %s has no ${%[1]s}; %[4]s", name, s.variables[name], s.config.Value, advice)
}

func (s *settings) options(job *flow.Job) (opt batch.Options, err error) {
	opt = batch.Options{
		Engine: s.engine.Value, Shards: s.shards.Value, Jobs: s.jobs.Value, Fresh: s.fresh.Value,
		Detach: s.engine.Value == "slurm" && !s.wait.Value, Tell: job.Warnf, Progress: job.Logf,
		Extra: map[string]string{"parallel": s.parallel.Value, "slurm": s.sbatch.Value}[s.engine.Value],
	}
	if s.threads.Given() {
		opt.Threads = s.threads.Value
	}
	if s.progress.Value || !s.progress.Given() && term.IsTerminal(int(os.Stderr.Fd())) {
		opt.Progress = job.Warnf
	}
	if opt.Work, err = s.path(s.work); err == nil {
		opt.Hosts, err = s.path(s.hosts)
	}
	return opt, err
}

// path takes a name in the flow file from its folder, and any other from the current one.
func (s *settings) path(name *flow.Param[string]) (string, error) {
	switch {
	case name.Value == "":
		return "", nil
	case name.Source() == flow.FromConfig:
		return s.flow.Path(name.Value), nil
	}
	return filepath.Abs(name.Value)
}
