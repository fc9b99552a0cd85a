package flow

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"

	"golang.org/x/term"
)

// Version is the release that --version prints. A build may set it.
var Version = "0.1.0"

// A Program is a command: its documentation and its parameters.
type Program struct {
	Name    string
	Summary string // one line, without a full stop
	Usage   string // what follows the name, such as "<in.su >out.su q=80"; a line for each form
	Notes   string // paragraphs, with a blank line between; indented lines are kept as they are
	Reads   string // header words
	Writes  string // header words
	Example string // shell commands

	// NoInput is set by a program that never reads stdin.
	NoInput bool
	// Cut, called once the parameters are valid, says how suqflow may cut the input.
	Cut func() Cut
	// Variable, if set, takes each key that is not declared, and the program reads
	// the file that config= names by itself.
	Variable func(key, value string)

	params     []*parameter
	group      string
	ignored    []string
	included   []string // par and config files
	validators []func() error
	common     common
}

// common holds the parameters of every program.
type common struct {
	verbose, threads, firstTrace     *Param[int]
	progress                         *Param[bool]
	format, endian, nan              *Param[string]
	inFormat, inEndian, sampleEndian *Param[string]
	dt                               *Param[float64]
}

const commonGroup = "Every program"

// New returns a program with the parameters that all share.
func New(name, summary string) *Program {
	p := &Program{Name: name, Summary: summary, Usage: "<in.su >out.su [parameters]", group: commonGroup}
	kinds, orders := []string{"su", "segy"}, []string{"big", "little", "native"}
	p.InFile("par", "a file of key=value words; the command line beats it")
	p.InFile("config", "a YAML file of parameters, flat or with a section for each program; par beats it")
	p.common = common{
		verbose:      p.Int("verbose", 0, "1 tells what was chosen").Range(0, 9),
		threads:      p.Int("threads", runtime.GOMAXPROCS(0), "cores to use").Range(1, 1024).Default("all"),
		progress:     p.Bool("progress", false, "show a progress bar").Default("1 at a terminal"),
		format:       p.Choice("format", "", kinds, "format of the output").Default("as the input"),
		endian:       p.Choice("endian", "", orders, "byte order of the output").Default("as the input"),
		inFormat:     p.Choice("informat", "", kinds, "format of stdin").Default("recognised"),
		inEndian:     p.Choice("inendian", "", orders, "byte order of stdin").Default("recognised"),
		sampleEndian: p.Choice("sampleendian", "", orders, "byte order of the samples on stdin").Default("as the headers"),
		dt:           p.Float("dt", 0, "sample interval; headers keep theirs").Unit("s").Range(1e-15, 1e4).Default("from the headers"),
		nan:          p.Choice("nan", "error", []string{"error", "zero"}, "what a NaN or infinite sample is"),
		firstTrace:   p.Int("firsttrace", 1, "number of the first trace, if stdin is part of a longer stream").Range(1, 1<<50),
	}
	p.group = ""
	return p
}

// Group puts the parameters declared from here on under a heading, and returns the
// heading that it replaces.
func (p *Program) Group(heading string) (before string) {
	before, p.group = p.group, heading
	return before
}

// Formats adds choices to format=, and returns that parameter.
func (p *Program) Formats(formats ...string) *Param[string] {
	return p.Choice("format", "", formats, "")
}

// Ignore accepts keys without using them, so that another program's par file serves.
func (p *Program) Ignore(keys ...string) { p.ignored = append(p.ignored, keys...) }

// Validate adds a test of the parameters taken together. It runs before the work and
// under --check, so it must open no file. Its error ends the program with status 2.
func (p *Program) Validate(test func() error) { p.validators = append(p.validators, test) }

// When calls declare, and has the tests that it adds run only if applies says so.
// It is for the parameters of one mode among several.
func (p *Program) When(applies func() bool, declare func()) {
	first := len(p.validators)
	declare()
	for i, test := range p.validators[first:] {
		p.validators[first+i] = func() error {
			if !applies() {
				return nil
			}
			return test()
		}
	}
}

// Main runs the program on the command line and the standard streams, and exits.
func (p *Program) Main(run func(*Job) error) {
	relaxCollector()
	os.Exit(p.Run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr, run))
}

// Run is Main on given arguments and streams. It returns the exit status, and may be called once.
func (p *Program) Run(args []string, stdin io.Reader, stdout, stderr io.Writer, run func(*Job) error) int {
	has := func(flag string) bool { return slices.Contains(args, flag) }
	return report(stderr, p.Name, guarded(func() (err error) {
		switch {
		case has("--help") || has("-h") || len(args) == 0 && (isTerminal(stdin) || p.NoInput && isTerminal(stdout)):
			_, err = io.WriteString(stdout, p.Describe().Help())
			return err
		case has("--version"):
			_, err = fmt.Fprintf(stdout, "%s (suq) %s\n", p.Name, Version)
			return err
		case has("--describe"):
			return json.NewEncoder(stdout).Encode(p.Describe())
		}
		if err := p.prepare(slices.DeleteFunc(slices.Clone(args), func(a string) bool { return a == "--check" })); err != nil {
			return err
		}
		if has("--check") {
			return json.NewEncoder(stdout).Encode(p.plan())
		}
		if err := p.plan().protect(stdin); err != nil {
			return err
		}
		job := p.newJob(stdin, stdout, stderr)
		return job.finish(guarded(func() error { return run(job) }))
	}))
}

func (p *Program) prepare(args []string) error {
	if err := p.parse(args); err != nil {
		return err
	}
	for _, test := range p.validators {
		if err := test(); err != nil {
			return usageError{err}
		}
	}
	return nil
}

func isTerminal(stream any) bool {
	f, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}
