package imaging

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r2"
)

// A Grid is a time sampling: NS samples, Dt seconds apart, from T0.
type Grid struct {
	NS     int
	Dt, T0 float64
}

func (g Grid) end() float64 { return g.T0 + float64(g.NS-1)*g.Dt }

// An Image lists the places that a [Migrator] images, each with the velocity and
// the attenuation beneath it.
type Image struct {
	Grid
	columns []column
}

// A column is the image under one place.
type column struct {
	place Point
	// medium packs two 16-bit counts for each sample, which halves its memory: RMS
	// slowness in the low bits, and the level of effective 1/Q in the high bits.
	medium          []uint32
	slowness, level span
}

// A span is a range of values, which counts from 0 to topCount divide evenly.
type span struct{ low, high float64 }

const topCount = 1<<16 - 1

var emptySpan = span{math.Inf(1), math.Inf(-1)}

func (s span) join(t span) span { return span{min(s.low, t.low), max(s.high, t.high)} }

func (s span) unit() float64 { return (s.high - s.low) / topCount }

// pack stores each value's count at the given bit of words, and returns their span.
func pack(words []uint32, bit int, values []float64) span {
	s := span{floats.Min(values), floats.Max(values)}
	if s.high > s.low {
		scale := 1 / s.unit()
		for i, v := range values {
			words[i] |= uint32((v-s.low)*scale+0.5) << bit
		}
	}
	return s
}

// NewImage returns an image with no columns yet.
func NewImage(grid Grid) *Image { return &Image{Grid: grid} }

// AddColumn adds a place, with its positive RMS velocity (m/s) and its effective 1/Q
// at each of the image's times. A nil invQ is no attenuation.
func (im *Image) AddColumn(place Point, velocity, invQ []float64) {
	c := column{place: place, medium: make([]uint32, im.NS+lanes)}
	values := make([]float64, im.NS)
	for i := range values {
		values[i] = 1 / velocity[i]
	}
	c.slowness = pack(c.medium, 0, values)
	if invQ != nil {
		weak := im.weakInvQ()
		for i := range values {
			values[i] = math.Log1p(max(invQ[i], 0) / weak)
		}
		c.level = pack(c.medium, 16, values)
	}
	if n := len(im.columns); n > 0 && slices.Equal(c.medium, im.columns[n-1].medium) {
		c.medium = im.columns[n-1].medium
	}
	im.columns = append(im.columns, c)
}

// Bytes is the memory that each column takes, at most, with the given planes.
func (g Grid) Bytes(planes int) int64 {
	const bookkeeping = 128
	return 4*int64(g.NS+lanes)*int64(planes+1) + bookkeeping
}

// The level of 1/Q is log(1 + 1/Q / weakInvQ). Equal steps of it change the inverse
// filter about equally: the filter follows 1/Q itself while the gain limit is out of
// reach, and the logarithm of 1/Q once the limit narrows the band.
func (im *Image) weakInvQ() float64 {
	const nepers = 8 // lost at Nyquist by the last sample
	return nepers / (math.Pi * 0.5 / im.Dt * max(im.end(), im.Dt))
}

func (im *Image) invQAt(level float64) float64 { return im.weakInvQ() * math.Expm1(level) }

// tileColumns is small enough to share the work evenly, and large enough for a
// trace's bank to be used many times while it is in the cache.
const tileColumns = 16

// A tile is a run of columns that one goroutine works on.
type tile struct {
	first, end      int
	box             r2.Box
	slowness, level span
}

// tilesOf groups columns, whose places in the survey's frame are given.
func tilesOf(columns []column, places []Point) []tile {
	var tiles []tile
	for first := 0; first < len(columns); first += tileColumns {
		t := tile{first, min(first+tileColumns, len(columns)), r2.Box{Min: places[first], Max: places[first]}, emptySpan, emptySpan}
		for i := t.first; i < t.end; i++ {
			t.box.Min = Point{X: min(t.box.Min.X, places[i].X), Y: min(t.box.Min.Y, places[i].Y)}
			t.box.Max = Point{X: max(t.box.Max.X, places[i].X), Y: max(t.box.Max.Y, places[i].Y)}
			t.slowness, t.level = t.slowness.join(columns[i].slowness), t.level.join(columns[i].level)
		}
		tiles = append(tiles, t)
	}
	return tiles
}

// distance is how far p lies outside the tile's box.
func (t *tile) distance(p Point) float64 {
	x, y := max(t.box.Min.X-p.X, p.X-t.box.Max.X, 0), max(t.box.Min.Y-p.Y, p.Y-t.box.Max.Y, 0)
	return math.Sqrt(x*x + y*y)
}
