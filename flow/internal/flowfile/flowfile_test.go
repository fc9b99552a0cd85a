package flowfile

import (
	"reflect"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	got, err := Parse(`
Vars: {Line: north, times: [0, 1.10], gain: 10}
sbatch: [-p, a b]
input: ${line}.su
output: $line ${LINE} $
steps:
  - SUINVQ: &q {tq: ["${times}", [0]], Gain: "${gain}"}
  - suinvq: {<<: *q, gain: 3}
  - suqest: table='${line} q.csv' step=5
  - suqabsorb:
  - {run: 'f ${gain} ${x:-1} ${odd}', cut: CDP, keeps: headers, reads: a.par}
`, []string{"sbatch", "shards"}, map[string]string{"gain": "24", "odd": "a b", "spare": "1"})
	want := &Flow{
		Settings: []Setting{{"sbatch", "-p 'a b'", 3}}, Variables: []string{"gain", "line", "odd", "times"},
		Stages: []Stage{{Input: "north.su", Output: "$line north $", Line: 2, Steps: []Step{
			{Line: 7, Program: "suinvq", Words: []string{"gain=24", "tq=0,1.10", "tq=0"}},
			{Line: 8, Program: "suinvq", Words: []string{"gain=3", "tq=0,1.10", "tq=0"}},
			{Line: 9, Program: "suqest", Words: []string{"table=north q.csv", "step=5"}},
			{Line: 10, Program: "suqabsorb"},
			{Line: 11, Run: `f 24 ${x:-1} "${suq_odd}"`, Env: []string{"suq_odd=a b"}, Cut: "cdp", Keeps: true, Reads: []string{"a.par"}},
		}}},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v, %v\nwant %+v", got, err, want)
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	const steps = "output: a\nsteps:\n"
	for text, want := range map[string]string{
		"":                                    "is empty",
		"- a":                                 "line 1: a flow must be",
		"steps: [run: a]":                     "output: is missing",
		"output: a\nOutput: b":                "line 2: output is given twice",
		"output: ''\nsteps: [run: a]":         "needs the name of a file",
		"output: a\nstep: [run: a]":           `line 2: a flow has no key "step"`,
		"output: a\nstages: []":               "belong inside each stage",
		steps + "  run: a":                    "must be a list",
		steps + "- sugain tpow=1":             `line 3: a step is "program`,
		steps + "- suinvq:\n  q: 80":          "indented below it",
		steps + "- suinvq: {q: }":             "q: has no value",
		steps + "- suinvq: q='80":             "Unterminated",
		steps + "- suinvq: {q: ${q}}":         "put quotes around a variable",
		steps + "- run:":                      "needs a shell command",
		steps + "- {run: a, cut: gather}":     "neither trace nor a header word",
		steps + "- {run: a, keeps: no}":       `can only be "headers"`,
		steps + "- run: ls ${HOME}":           "a shell's variable is $HOME",
		"vars: {a: '${b}'}":                   "refers to a variable",
		"vars: {a-b: 1}":                      "letters, digits and _",
		steps + strings.Repeat("- a:\n", 201): "the limit is 200",
		"vars: {a: " + strings.Repeat("x", 1e5) + "}\n" + steps + "- a: " + strings.Repeat("${a}", 1e3): "past the limit",
	} {
		if _, err := Parse(text, nil, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("vars: {a: b c}\noutput: ${a}\nsteps:\n- suinvq: {q: [[1, 2], [3]]}\n- {run: \"cat '${a}'\", cut: cdp}\n")
	f.Add("stages:\n- &s {input: a, output: b, steps: [x: a=1]}\n- {<<: *s}\n")
	f.Fuzz(func(t *testing.T, text string) {
		flow, err := Parse(text, []string{"shards"}, nil)
		if err == nil && (flow.Stages[0].Output == "" || len(flow.Stages[0].Steps) == 0) {
			t.Errorf("accepted %+v", flow)
		}
	})
}
