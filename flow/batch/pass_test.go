package batch

import (
	"strings"
	"testing"

	"suq/flow"
)

func TestStepsShareAPassOnlyWhereOneCutServes(t *testing.T) {
	steps := map[string]step{
		"whole":    {},
		"shell":    {Cut: flow.Cut{By: "trace", Unnumbered: true}},
		"filter":   {Cut: flow.Cut{By: "trace", Keeps: true, Unnumbered: true}},
		"numbered": {Cut: flow.Cut{By: "trace", Keeps: true}},
		"logging":  {Cut: flow.Cut{By: "trace", Keeps: true}, Sides: []side{{"table", "t.csv"}}},
		"cdp":      {Cut: flow.Cut{By: "cdp", Keeps: true}},
		"stack":    {Cut: flow.Cut{By: "cdp", Unnumbered: true}},
		"fldr":     {Cut: flow.Cut{By: "fldr", Keeps: true}},
		"sliding":  {Cut: flow.Cut{By: "trace", Step: 10, Overlap: 30}},
		"table":    {Cut: flow.Cut{By: "trace"}, Tabular: true},
		"migrate":  {Cut: flow.Cut{By: "trace", Sum: true, Unnumbered: true}},
	}
	// Slashes part the passes, and a star marks the step that sets the cut.
	for _, want := range []string{
		"*whole whole / *shell filter / *whole",
		"*filter numbered shell / *numbered",
		"filter *cdp stack shell / *stack",
		"*shell / *cdp / *fldr",
		"numbered *sliding shell / *numbered",
		"*cdp / *sliding / *sliding",
		"*logging / *sliding",
		"*shell migrate / *filter",
		"*table / *shell",
	} {
		var stage []step
		for name := range strings.FieldsSeq(strings.NewReplacer("*", "", "/", "").Replace(want)) {
			s := steps[name]
			s.Label = name
			stage = append(stage, s)
		}
		var got []string
		for _, p := range split(stage, 4) {
			p.Steps[p.Lead].Label = "*" + p.Steps[p.Lead].Label
			for _, s := range p.Steps {
				got = append(got, s.Label)
			}
			got = append(got, "/")
		}
		if got := strings.Join(got[:len(got)-1], " "); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
		if passes := split(stage, 1); len(passes) != 1 {
			t.Errorf("%s: one shard takes %d passes", want, len(passes))
		}
	}
}
