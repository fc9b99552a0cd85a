package main

import (
	"strings"

	"suq/flow"
	"suq/sutrace"
)

// ensembles holds the parameters that say which traces share an estimate.
type ensembles struct {
	size, step *flow.Param[[]int]
	lineKey    *flow.Param[string]
}

func declareEnsembles(p *flow.Program) ensembles {
	return ensembles{
		size: p.Ints("ensemble", []int{40}, "traces for each estimate; NX,NY takes NX from each of NY lines").Range(1, flow.MaxGatherTraces),
		step: p.Ints("step", nil, "traces from one estimate to the next; NX,NY steps over lines too").Range(1, 1e9).Default("half the ensemble"),
		lineKey: p.String("linekey", "", "header word that changes from line to line of a volume, or none").
			Default("iline or xline, if they make a grid"),
	}
}

func (e ensembles) validate() error {
	for _, list := range []*flow.Param[[]int]{e.size, e.step} {
		if len(list.Value) > 2 {
			return list.Errorf("takes one number, or NX,NY for a volume")
		}
	}
	if size := e.sliding().Size; size[0]*size[1] > flow.MaxGatherTraces {
		return e.size.Errorf("holds more than %d traces", flow.MaxGatherTraces)
	}
	if s := e.sliding(); e.lineKey.Given() && !s.OneLine && s.Line == (sutrace.Word{}) {
		return e.lineKey.Errorf("must be none, or a header word such as iline or fldr")
	}
	return nil
}

func (e ensembles) sliding() flow.Sliding {
	s := flow.Sliding{Size: pair(e.size.Value, 1), OneLine: strings.EqualFold(e.lineKey.Value, "none")}
	s.Line, _ = sutrace.Lookup(e.lineKey.Value)
	s.Step = [2]int{(s.Size[0] + 1) / 2, (s.Size[1] + 1) / 2}
	copy(s.Step[:], e.step.Value)
	return s
}

// pair returns the values along and across the lines, the second of which may be left out.
func pair[T any](values []T, across T) [2]T {
	both := [2]T{1: across}
	copy(both[:], values)
	return both
}
