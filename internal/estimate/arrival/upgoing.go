package arrival

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"suq/internal/dsp"
)

// removeUpgoing returns the traces around their direct arrivals, less the upgoing
// waves. A median over so many levels along the direct arrival gives the downgoing
// waves, and one along the opposite slope, of what is left, the upgoing. Subtracting
// those, in place of keeping the first median, leaves each level's spectrum its own.
func removeUpgoing(traces []Trace, arrivals []Arrival, w window, levels int) []Trace {
	dt, n := traces[0].Dt, w.samples(traces[0].Dt)
	margin := w.length()
	aligned, gains := make([][]float64, len(arrivals)), make([]float64, len(arrivals))
	for j, a := range arrivals {
		aligned[j] = traces[a.Trace].Resample(a.Time-w.lead-margin, 3*n)
		if gains[j] = a.sign * floats.Norm(aligned[j][n:2*n], 2); gains[j] != 0 {
			floats.Scale(1/gains[j], aligned[j])
		}
	}
	// Near the ends of the well the first median narrows, so that it stays centred.
	rest := make([]Trace, len(arrivals))
	for j, a := range arrivals {
		reach := min(levels/2, j, len(arrivals)-1-j)
		down := medianAcross(aligned[j-reach : j+reach+1])
		rest[j] = Trace{Data: dsp.Convert[float32](nil, floats.SubTo(down, aligned[j], down)), T0: a.Time - w.lead - margin, Dt: dt}
	}
	cleaned := slices.Clone(traces)
	for j, a := range arrivals {
		t := traces[a.Trace]
		first := t.Index(a.Time - w.lead)
		var rising [][]float64
		for k := max(j-levels/2, 0); k < min(j+levels/2+1, len(arrivals)); k++ {
			rising = append(rising, rest[k].Resample(t.Time(first)+a.Time-arrivals[k].Time, n))
		}
		cleaned[a.Trace].Data = slices.Clone(t.Data)
		for i, up := range medianAcross(rising) {
			if first+i >= 0 && first+i < len(t.Data) {
				cleaned[a.Trace].Data[first+i] -= float32(gains[j] * up)
			}
		}
	}
	return cleaned
}

// medianAcross returns the median of the rows, sample by sample.
func medianAcross(rows [][]float64) []float64 {
	median, column := make([]float64, len(rows[0])), make([]float64, len(rows))
	for i := range median {
		for j, row := range rows {
			column[j] = row[i]
		}
		median[i] = dsp.Median(column)
	}
	return median
}
