package arrival

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"suq/internal/table"
)

// fit estimates the rows whose reflections were measured. A layer whose base was not
// shares the Q of the next, and gets no estimate of its own.
func (g Gather) fit(rows []table.Row, m *measurement, path func(Arrival) []float64, offsets []float64) []Arrival {
	var seen []int
	for _, a := range m.arrivals {
		seen = append(seen, a.Event)
	}
	seen = slices.Compact(seen)
	layers := len(seen)
	column := func(layer int) int {
		k, _ := slices.BinarySearch(seen, layer)
		return k
	}
	r := m.regression(func(a Arrival) []float64 {
		times := make([]float64, layers)
		for layer, time := range path(a) {
			times[column(layer)] += time
		}
		return times
	}, layers, 2*layers)
	for k, event := range seen {
		m.allowTuning(r, layers+1+2*k, event, offsets)
	}
	if g.Rays != Snell {
		// Layer stripping: the first reflection gives the source, and each one its own layer.
		r.heard = mat.NewDense(len(m.arrivals), 3*layers+1, nil)
		for j, a := range m.arrivals {
			k := column(a.Event)
			if r.heard.Set(j, k, r.design.At(j, k)); k == 0 {
				r.heard.Set(j, layers, a.source)
			}
		}
	}
	s := r.solve()
	if s == nil {
		return nil
	}
	s.admitGain(layers)
	for k, event := range seen {
		m.fill(&rows[event], s, k)
	}
	return m.explain(r, s, layers)
}

// allowTuning makes unknowns k and k+1 the false loss that thin beds give an event at its
// nearest offset, and the change of it by the farthest, as their echoes close up.
func (m *measurement) allowTuning(r *regression, k, event int, offsets []float64) {
	least := 1e-7 / m.fmax // s: no loss at all, at the scale of the data
	farthest := math.SmallestNonzeroFloat64
	for _, a := range m.arrivals {
		if a.Event == event {
			farthest = max(farthest, offsets[a.Trace])
		}
	}
	for j, a := range m.arrivals {
		if x := offsets[a.Trace] / farthest; a.Event == event {
			r.design.Set(j, k, 1)
			r.design.Set(j, k+1, x*x)
		}
	}
	r.expect(k, max(m.tuning[event], least))
	r.expect(k+1, max(2*m.tuning[event], least)) // an echo that adds at one offset may take away at another
}

// admitGain widens the errors until none of the first unknowns is negative beyond doubt. Rock
// amplifies nothing, so such a 1/Q shows that the data err by more than their scatter tells.
func (s *solution) admitGain(count int) {
	const doubt = 2 // standard deviations
	widen := 1.0
	for k, x := range s.x[:count] {
		if x < 0 {
			widen = max(widen, x*x/(doubt*doubt*s.covariance.At(k, k)))
		}
	}
	s.covariance.Scale(widen, s.covariance)
}
