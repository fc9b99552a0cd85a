package batch

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"suq/flow"
	"suq/sutrace"
)

// stateVersion changes with the layout or the meaning of a work folder.
const stateVersion = 1

// A job is a flow laid out in passes.
type job struct {
	Version int
	Dir     string // where steps run
	Work    string
	Threads int // for each step; 0 leaves it to them
	Passes  []*pass
}

// newJob lays out the passes. The folder of each is named by a digest of all that
// comes before it, so that after any change the old results are not found.
func (f *Flow) newJob(opt Options) (*job, error) {
	j := &job{Version: stateVersion, Dir: f.dir, Work: f.workFolder(opt), Threads: opt.Threads}
	key := sha256.New()
	fmt.Fprintln(key, stateVersion, opt.Shards, f.dir)
	var made []string
	for _, s := range f.stages {
		input, steps := "", slices.Clone(s.steps)
		if s.input != "" {
			input = f.Path(s.input)
		} else {
			steps[0].Cut = flow.Cut{} // it has nothing to cut
		}
		passes := split(steps, opt.Shards)
		for i, p := range passes {
			p.Input, p.Interim = input, i < len(passes)-1
			p.Kind, p.Order = p.Steps[0].inputFormat()
			stamps, err := f.sources(p, made)
			if err != nil {
				return nil, err
			}
			fmt.Fprintf(key, "%q %q %q\n", input, f.Path(s.output), stamps)
			for _, step := range p.Steps {
				fmt.Fprintf(key, "%q %q %v\n", step.Args, step.Env, step.Cut)
			}
			p.Folder = filepath.Join(j.Work, fmt.Sprintf("pass-%d-%x", len(j.Passes)+1, key.Sum(nil)[:8]))
			if input = f.Path(s.output); p.Interim {
				input = filepath.Join(p.Folder, "joined")
			}
			p.setOutputs(f, input)
			for _, o := range p.Outputs {
				made = append(made, o.File)
			}
			j.Passes = append(j.Passes, p)
		}
	}
	return j, nil
}

func (f *Flow) workFolder(opt Options) string {
	return cmp.Or(opt.Work, f.Path(f.parsed[len(f.parsed)-1].Output)+".suqflow")
}

// sources returns the stamps of the files that a pass reads and the flow does not make.
func (f *Flow) sources(p *pass, made []string) (stamps []stamp, err error) {
	var needed, optional []string
	if p.Input != "" {
		needed = append(needed, p.Input)
	}
	for _, s := range p.Steps {
		needed, optional = append(needed, s.reads...), append(optional, s.uses...)
	}
	for i, name := range append(needed, optional...) {
		if slices.Contains(made, name) || slices.Contains(made, f.Path(name)) {
			continue
		}
		s, err := stampOf(f.Path(name))
		if errors.Is(err, fs.ErrNotExist) {
			err = fmt.Errorf("%s is not there, and no earlier stage writes it", f.Path(name))
		}
		if err != nil && i < len(needed) {
			return nil, err
		}
		stamps = append(stamps, s)
	}
	return stamps, nil
}

func (s step) inputFormat() (sutrace.Kind, sutrace.Order) {
	kinds := map[string]sutrace.Kind{"su": sutrace.SU, "segy": sutrace.SEGY}
	orders := map[string]sutrace.Order{"big": sutrace.BigEndian, "little": sutrace.LittleEndian, "native": sutrace.NativeOrder()}
	return kinds[s.word("informat")], orders[s.word("inendian")]
}

// next returns the index of the first pass that must run, or the number of passes.
func (j *job) next() int {
	n := slices.IndexFunc(j.Passes, func(p *pass) bool { return !p.done(false) })
	if n < 0 {
		return len(j.Passes)
	}
	for n > 0 && !j.Passes[n-1].done(true) {
		n-- // its result was removed once the pass after it had been joined
	}
	return n
}

// loses reports whether the job was left with finished shards that its successor cannot use.
func (j *job) loses(successor *job) bool {
	for n, p := range j.Passes {
		if len(p.missing(p.Shards)) < p.Shards && (n >= len(successor.Passes) || successor.Passes[n].Folder != p.Folder) {
			return true
		}
	}
	return false
}

// prepare makes the work folder ready for a run that starts at pass first. It forgets
// the passes after that one, and those of other flows or versions.
func (j *job) prepare(first int) error {
	entries, err := os.ReadDir(j.Work)
	if err != nil {
		return err
	}
	for _, e := range entries {
		path := filepath.Join(j.Work, e.Name())
		kept := slices.ContainsFunc(j.Passes[:first+1], func(p *pass) bool { return p.Folder == path })
		if passFolder.MatchString(e.Name()) && !kept {
			if err := os.RemoveAll(path); err != nil {
				return err
			}
		}
	}
	for _, p := range j.Passes[first:] {
		for _, o := range p.Outputs {
			if folder := filepath.Dir(o.File); folder != p.Folder {
				if err := writable(folder); err != nil {
					return fmt.Errorf("%s cannot be written: %w", o.File, err)
				}
			}
		}
		if err := os.MkdirAll(p.Folder, 0o777); err != nil {
			return err
		}
	}
	p := j.Passes[first]
	if err := cmp.Or(removeMatching(p.Folder, "*.failed"), removeMatching(p.Folder, doneFile), os.MkdirAll(j.logs(), 0o777)); err != nil {
		return err
	}
	if err := save(filepath.Join(j.Work, jobFile), j); err != nil {
		return err
	}
	return p.layOut()
}

func (j *job) logs() string { return filepath.Join(j.Work, "logs") }

func (j *job) log(pass, shard int) string {
	return filepath.Join(j.logs(), fmt.Sprintf("pass-%d-shard-%d.log", pass+1, shard+1))
}
