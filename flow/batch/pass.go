package batch

import (
	"fmt"
	"slices"
	"strings"

	"suq/flow"
	"suq/flow/internal/shard"
	"suq/sutrace"
)

// A pass is a pipe of steps that runs on each shard of one file.
type pass struct {
	Folder  string // holds its state
	Input   string // empty for none
	Steps   []step
	Shards  int          // at most
	Cut     flow.Cut     // the narrowest of the steps'
	Lead    int          // the step whose cut that is
	Counted int          // how many steps, from the first, see the input's own traces
	Outputs []output     // stdout first
	Interim bool         // only the next pass needs stdout
	Kind    sutrace.Kind // of the input, if the first step is told it
	Order   sutrace.Order
}

// An output is a file that the shards' parts are joined into.
type output struct {
	File string
	Part string // its name in each shard's folder
	Join shard.Join
}

// split groups the steps of a stage into as few passes as their cuts allow.
func split(steps []step, shards int) []*pass {
	var passes []*pass
	for _, s := range steps {
		if shards == 1 {
			s.Cut = flow.Cut{}
		}
		if len(passes) == 0 || !passes[len(passes)-1].admits(s.Cut) {
			passes = append(passes, &pass{Cut: s.Cut, Shards: 1})
		}
		passes[len(passes)-1].add(s, shards)
	}
	return passes
}

// admits reports whether a step would make of the pass's shards what it makes of the
// whole stream.
func (p *pass) admits(c flow.Cut) bool {
	if p.Cut.By == "" || c.By == "" {
		return p.Cut.By == c.By
	}
	if last := p.Steps[len(p.Steps)-1]; last.Cut.Sum || last.Tabular {
		return false
	}
	if !p.keeps() {
		return anywhere(c) && c.Unnumbered
	}
	return anywhere(c) || anywhere(p.Cut) && (c.Step == 0 || !p.hasSides()) || c.By == p.Cut.By && c.Step == 0
}

func anywhere(c flow.Cut) bool { return c.By == "trace" && c.Step == 0 }

// keeps reports whether the traces that leave the pass are, by header, those that enter.
func (p *pass) keeps() bool {
	return !slices.ContainsFunc(p.Steps, func(s step) bool { return !s.Cut.Keeps || s.Cut.Step > 0 })
}

// hasSides matters because overlapping shards would write some rows twice.
func (p *pass) hasSides() bool {
	return slices.ContainsFunc(p.Steps, func(s step) bool { return len(s.Sides) > 0 })
}

func (p *pass) add(s step, shards int) {
	if p.keeps() {
		p.Counted = len(p.Steps) + 1
	}
	if anywhere(p.Cut) && !anywhere(s.Cut) {
		p.Cut, p.Lead = s.Cut, len(p.Steps)
	}
	if p.Steps = append(p.Steps, s); s.Cut.By != "" {
		p.Shards = shards
	}
	if s.Cut.Sum {
		p.Shards = min(shards, shard.MostSummed)
	}
}

// setOutputs lists the files of a pass whose stdout goes to the named one.
func (p *pass) setOutputs(f *Flow, stdout string) {
	p.Outputs = []output{{stdout, "stdout", shard.Stream}}
	if last := p.Steps[len(p.Steps)-1]; last.Cut.Sum {
		p.Outputs[0].Join = shard.Sum
	} else if last.Tabular {
		p.Outputs[0].Join = shard.Table
	}
	for i, s := range p.Steps {
		for _, side := range s.Sides {
			p.Outputs = append(p.Outputs, output{f.Path(side.File), side.part(i), shard.Table})
		}
	}
}

func (s side) part(step int) string { return fmt.Sprintf("%s-%d", s.Key, step+1) }

// String describes the pass in a line.
func (p *pass) String() string {
	labels := make([]string, len(p.Steps))
	for i, s := range p.Steps {
		labels[i] = s.Label
	}
	how := "whole"
	if p.Shards > 1 {
		how = "cut where " + p.Cut.By + " changes"
		if p.Cut.Step > 0 {
			how = "cut between ensembles"
		} else if p.Cut.By == "trace" {
			how = "cut between traces"
		}
		if p.Outputs[0].Join == shard.Sum {
			how += ", and summed"
		}
	}
	return strings.Join(labels, " | ") + ": " + how
}
