package main

import (
	"fmt"
	"math"

	"suq/flow"
	"suq/internal/attenuation"
	"suq/internal/scan"
	"suq/sutrace"
)

func (c *parameters) scanStack(job *flow.Job, in *sutrace.Reader) error {
	if looksPrestack(in.Peek()) {
		job.Warnf("the input looks prestack, but is scanned as a stack; give vfile= to migrate it")
	}
	options := c.options()
	out, err := c.open(job, in.Format(), in.Peek(), options)
	if err != nil {
		return err
	}
	bank := attenuation.NewBank(attenuation.Options{Gain: c.gain.Value})
	work := func(s site) (r result, err error) {
		section, err := s.section()
		if err != nil {
			return r, err
		}
		r = result{site: s, Result: scan.Stack(section, options)}
		err = out.addPanels(&r, func(trial int) ([][]float32, error) {
			return r.Panel(section, trial, options, bank.NewFilter())
		})
		return r, err
	}
	if err := eachSite(job, c.places, in, work, out.write); err != nil {
		return err
	}
	out.report(job)
	return nil
}

// looksPrestack is true of traces that share a cdp or a source but differ in offset.
func looksPrestack(first []sutrace.Trace) bool {
	count := 0
	for i := 1; i < len(first); i++ {
		same := func(w sutrace.Word) bool { return first[i].Get(w) != 0 && first[i].Get(w) == first[i-1].Get(w) }
		if first[i].Get(sutrace.Offset) != first[i-1].Get(sutrace.Offset) && (same(sutrace.CDP) || same(sutrace.Sx)) {
			count++
		}
	}
	return count > 0 && 2*count >= len(first)
}

func (s site) section() (section scan.Section, err error) {
	section.Dt = s.place().Dt
	for _, t := range s.traces {
		if math.Abs(t.Dt-section.Dt) > 1e-6*section.Dt {
			return section, fmt.Errorf("the sample interval is %g s on trace %d but %g s on trace %d; resample them alike",
				t.Dt, t.Number, section.Dt, s.place().Number)
		}
		data := t.Data
		if t.Dead() {
			data = make([]float32, len(data))
		}
		section.Add(data, t.T0)
	}
	return section, nil
}
