package given

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"

	"suq/flow"
	"suq/internal/place"
	"suq/internal/table"
	"suq/sutrace"
)

// CutOffs is cutoffs=, a table whose fmax column says up to which frequency to compensate.
type CutOffs struct {
	*flow.Param[string]
	key Key
}

// DeclareCutOffs declares cutoffs=.
func DeclareCutOffs(p *flow.Program) CutOffs {
	help := "a table from suqscan or suqest, whose fmax column sets fmax in time and place"
	return CutOffs{p.InFile("cutoffs", help), DeclareKey(p)}
}

// A CutOffField is the cut-off, in Hz, at every place and time: linear between the
// middles of the table's intervals, and between its places.
type CutOffField struct {
	survey    place.Survey
	functions []interp.Predictor
}

// Open reads the table, given the first traces of the data. The field is nil without cutoffs=.
func (c CutOffs) Open(job *flow.Job, data []sutrace.Trace) (*CutOffField, error) {
	if !c.Given() {
		return nil, nil
	}
	rows, err := table.Read(c.Value)
	if err != nil {
		return nil, err
	}
	rows = slices.DeleteFunc(rows, func(r table.Row) bool { return !(r.FMax > 0) || math.IsNaN(middle(r)) })
	if len(rows) == 0 {
		return nil, fmt.Errorf("%s has no row with a time and a positive fmax", c.Value)
	}
	places := make([]table.Place, len(rows))
	for i, r := range rows {
		places[i] = r.Place
	}
	if !slices.ContainsFunc(places, places[0].Differs) {
		places = places[:1]
	}
	all, err := c.key.RowSurvey(job, c.Value, places, data)
	if err != nil {
		return nil, err
	}
	f := &CutOffField{survey: place.Survey{Key: all.Key, Mesh: place.NewMesh(all.Nodes())}}
	for node := range all.Nodes() {
		here := rows
		if len(places) > 1 {
			here = nil
			for _, i := range all.Members(node) {
				here = append(here, rows[i])
			}
		}
		function, err := cutOffFunction(here)
		if err != nil {
			return nil, err
		}
		f.functions = append(f.functions, function)
	}
	return f, nil
}

func middle(r table.Row) float64 {
	switch {
	case math.IsNaN(r.T1):
		return r.T2
	case math.IsNaN(r.T2):
		return r.T1
	}
	return (r.T1 + r.T2) / 2
}

func cutOffFunction(rows []table.Row) (interp.Predictor, error) {
	slices.SortStableFunc(rows, func(a, b table.Row) int { return cmp.Compare(middle(a), middle(b)) })
	rows = slices.CompactFunc(rows, func(a, b table.Row) bool { return middle(a) == middle(b) })
	if len(rows) == 1 {
		return interp.Constant(rows[0].FMax), nil
	}
	var times, values []float64
	for _, r := range rows {
		times, values = append(times, middle(r)), append(values, r.FMax)
	}
	var line interp.PiecewiseLinear
	return &line, line.Fit(times, values)
}

// NewSampler returns a sampler for one goroutine.
func (f *CutOffField) NewSampler() *place.Sampler {
	return f.survey.NewSampler(func(dst []float32, i int, axis place.Axis) error {
		for k := range dst {
			dst[k] = float32(f.functions[i].Predict(axis.Time(k)))
		}
		return nil
	})
}
