package main

import (
	"suq/flow"
	"suq/modules/internal/given"
	"suq/sutrace"
)

// places are the parameters that say where to scan.
type places struct {
	at, atLine            *flow.Param[[]float64]
	step, width, lineStep *flow.Param[int]
	lineKey               *flow.Param[string]
	key                   given.Key
}

func declarePlaces(p *flow.Program, key given.Key) (c places) {
	defer p.Group(p.Group("Places"))
	c.key = key
	c.at = p.Floats("at", nil, "the places to scan, by key; without that by cdp, or by trace number if cdp is constant")
	c.atLine = p.Floats("atline", nil, "in a volume, the iline of each place, or one for all; at is then its xline")
	c.step = p.Int("step", 25, "without at, scan one place in so many traces").Range(1, 1e9)
	c.lineStep = p.Int("linestep", 1, "and one line in so many").Range(1, 1e9)
	c.width = p.Int("width", 41, "traces around each place, along its line").Range(1, 2001)
	c.lineKey = p.String("linekey", "", "the header word that tells lines apart, or none").Default("iline or xline, in a volume")
	return c
}

func (c places) validate() error {
	if _, known := sutrace.Lookup(c.lineKey.Value); !known && c.lineKey.Value != "" && c.lineKey.Value != "none" {
		return c.lineKey.Errorf("is neither a header word nor none")
	}
	if n := len(c.atLine.Value); n > 0 && (!c.at.Given() || n > 1 && n != len(c.at.Value)) {
		return c.atLine.Errorf("needs one value, or one for each of the %d places of at=", len(c.at.Value))
	}
	return nil
}

func (c places) sliding() flow.Sliding {
	line, _ := sutrace.Lookup(c.lineKey.Value)
	return flow.Sliding{Size: [2]int{c.width.Value, 1}, Step: [2]int{c.step.Value, c.lineStep.Value}, Line: line, OneLine: c.lineKey.Value == "none"}
}

// A site is the traces around a place, in their order along the line.
type site struct {
	traces []*sutrace.Trace
	middle int
}

func (s site) place() *sutrace.Trace { return s.traces[s.middle] }

// A stream is stdin, or a file.
type stream interface {
	flow.Traces
	Peek() []sutrace.Trace
}

// eachSite works on the sites side by side, and writes the results in the stream's order.
func eachSite[R any](job *flow.Job, c places, in stream, work func(site) (R, error), write func(R) error) error {
	if !c.at.Given() {
		worker := func() func(*flow.Ensemble) (R, error) {
			return func(e *flow.Ensemble) (R, error) { return work(site{e.Traces, e.Middle}) }
		}
		return flow.Ensembles(job.Threads, in, c.sliding(), worker, write)
	}
	type item struct {
		site
		result R
	}
	f := c.newFinder(in)
	job.Logf("at= gives places by %s", f.key)
	read := func(it *item) (err error) {
		it.site, err = f.next()
		return err
	}
	worker := func() func(*item) error {
		return func(it *item) (err error) {
			it.result, err = work(it.site)
			return err
		}
	}
	return flow.Ordered(job.Threads, read, worker, func(it *item) error { return write(it.result) })
}
