package plot

import "math"

// kernel weighs a cell by its distance from a pixel's centre, in cells or pixels, whichever are larger.
type kernel struct {
	reach  float64
	weight func(distance float64) float64
}

var (
	// lanczos keeps the frequencies that the pixels can show and removes those that would alias.
	lanczos = kernel{3, func(d float64) float64 {
		if d == 0 {
			return 1
		}
		return 3 * math.Sin(math.Pi*d) * math.Sin(math.Pi*d/3) / (math.Pi * math.Pi * d * d)
	}}
	// tent does not ring, and so invents no events between traces.
	tent = kernel{1, func(d float64) float64 { return 1 - math.Abs(d) }}
	// block shows each estimate over the ground that it stands for.
	block = kernel{0.5, func(float64) float64 { return 1 }}
)

// taps are the weights of the cells from first on.
type taps struct {
	first   int
	weights []float64
}

// spread returns the taps of each pixel, when the pixels cover the cells from one edge to another and
// cell i has its centre at i. Only cells from low to high exist; beyond them a pixel has no taps.
func (k kernel) spread(pixels int, from, to, low, high float64) []taps {
	step := (to - from) / float64(pixels)
	scale := max(1, step)
	all := make([]taps, pixels)
	for i := range all {
		centre := from + (float64(i)+0.5)*step
		if centre < low-scale/2 || centre > high+scale/2 {
			continue
		}
		first, last := max(low, math.Ceil(centre-k.reach*scale)), min(high, math.Floor(centre+k.reach*scale))
		weights, sum := make([]float64, max(0, int(last-first)+1)), 0.0
		for j := range weights {
			weights[j] = k.weight((first + float64(j) - centre) / scale)
			sum += weights[j]
		}
		for j := range weights {
			weights[j] /= sum
		}
		all[i] = taps{int(first), weights}
	}
	return all
}

// rowTaps spreads the section's rows over pixels that run from one time to another.
func (s *Section) rowTaps(k kernel, pixels int, top, base float64) []taps {
	if s.Empty() {
		return make([]taps, pixels)
	}
	return k.spread(pixels, (top-s.origin)/s.dt-0.5, (base-s.origin)/s.dt-0.5, s.rows.low, s.rows.high)
}

// resample returns the column's value at each pixel.
func (c column) resample(pixels []taps) []float32 {
	out := make([]float32, len(pixels))
	for i, t := range pixels {
		start, sum := t.first-c.first, 0.0
		for j := max(0, -start); j < min(len(t.weights), len(c.values)-start); j++ {
			sum += t.weights[j] * float64(c.values[start+j])
		}
		out[i] = float32(min(max(sum, -math.MaxFloat32), math.MaxFloat32))
	}
	return out
}

// raster returns the section's value at each pixel, as [x][y], from one time to another.
func (s *Section) raster(across, down kernel, width, height int, top, base float64) [][]float64 {
	return s.weigh(s.columnTaps(across, width), down, height, top, base)
}

// columnTaps spreads the section's columns evenly over pixels.
func (s *Section) columnTaps(k kernel, pixels int) []taps {
	return k.spread(pixels, -0.5, float64(s.traces)/float64(s.fold)-0.5, 0, float64(len(s.columns)-1))
}

// weigh is raster with given taps across.
func (s *Section) weigh(across []taps, down kernel, height int, top, base float64) [][]float64 {
	rows := s.rowTaps(down, height, top, base)
	columns := make([][]float32, len(s.columns))
	for i, c := range s.columns {
		columns[i] = c.resample(rows)
	}
	out := make([][]float64, len(across))
	for x, t := range across {
		out[x] = make([]float64, height)
		for j, weight := range t.weights {
			for y, v := range columns[t.first+j] {
				out[x][y] += weight * float64(v)
			}
		}
	}
	return out
}
