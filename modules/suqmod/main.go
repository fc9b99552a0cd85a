// Suqmod makes synthetic traces whose attenuation is known.
package main

import (
	"slices"
	"strings"

	"suq/flow"
)

// A model is one value of model=.
type model struct {
	name, help string
	// declare adds the model's own parameters, and returns what makes its traces.
	declare func(p *flow.Program, r *recording) func(*flow.Job) error
}

var models = []model{
	{streamModel, "the reflectivity on stdin, after nonstationary convolution", declareStream},
	{"line", "a stack over folded layers and a low-Q lens; with lines=, a 3-D volume", declareLine},
	{"prestack", "CMP gathers over the same earth", declarePrestack},
	{"diffractors", "CMP gathers over points in the same earth", declareDiffractors},
	{"pair", "two reflections or white reflectivity, a trial a trace; Q is 80 unless given", declarePair},
	{"vsp", "direct and upgoing waves down a well through flat layers", declareVSP},
	{"cmp", "CMP gathers of one reflection from the base of each flat layer", declareCMP},
}

func main() {
	p := flow.New("suqmod", "make synthetic traces whose attenuation is known")
	p.Usage = "<reflectivity.su >traces.su q=80\nmodel=line >line.su"
	p.Reads = "delrt, and the place of Q"
	p.Writes = "none in a stream; else tracl, cdp, offset, sx, sy, gx, gy, scalco; iline and xline in a volume"
	p.Example = "suqmod model=line snr=4 >line.su\nsuqmod model=line out=q >trueq.su"
	p.Notes = "The same words and seed= give the same traces. The models are:\n"

	var names []string
	for _, m := range models {
		names = append(names, m.name)
		p.Notes += "\n    " + m.name + strings.Repeat(" ", 13-len(m.name)) + m.help
	}
	choice := p.Choice("model", streamModel, names, "what to make")
	r := declareRecording(p)
	shared := keysOf(p)
	var runs []func(*flow.Job) error
	for _, m := range models {
		p.Group("model=" + m.name)
		p.When(func() bool { return choice.Value == m.name }, func() { runs = append(runs, m.declare(p, r)) })
	}

	chosen := func() int { return slices.Index(names, choice.Value) }
	p.Validate(func() error {
		p.NoInput = choice.Value != streamModel
		return models[chosen()].refuseOthers(p.Words(), shared)
	})
	p.Cut = func() flow.Cut {
		if p.NoInput {
			return flow.Cut{}
		}
		return flow.Cut{By: "trace", Keeps: true}
	}
	p.Main(func(job *flow.Job) error { return runs[chosen()](job) })
}

// refuseOthers reports a parameter that only other models use.
func (m model) refuseOthers(words, shared []string) error {
	alone := flow.New("", "")
	m.declare(alone, declareRecording(alone))
	known := append(keysOf(alone), shared...)
	for _, word := range words {
		if key, _, _ := strings.Cut(word, "="); !slices.Contains(known, key) {
			return flow.Usagef("model=%s does not use %s=; leave it out, or choose another model", m.name, key)
		}
	}
	return nil
}

func keysOf(p *flow.Program) (keys []string) {
	for _, d := range p.Describe().Parameters {
		keys = append(keys, d.Name)
	}
	return keys
}
