package welllog

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"suq/internal/dsp"
	"suq/internal/textfile"
)

// Values beyond these limits are not of rock or soil, and count as null.
const (
	minVelocity, maxVelocity = 50, 12000 // m/s
	minDensity, maxDensity   = 900, 6000 // kg/m3
	maxDepth                 = 20000     // m
)

// A Log is the curves of a LAS file that bear on Q, against depth in metres.
type Log struct {
	Name      string // the sonic curve's
	Slowness  Series // s/m
	Stretches []Span // where the sonic has no gap too long to bridge
	Rejected  int    // sonic values that no rock has

	density, shear Series // kg/m3 and s/m; either may be empty
	maxGap         float64
	length         float64 // metres in the file's unit of depth
	axis           axis
	path           *Path
	elevation      float64 // of zero depth above sea level, m; NaN if not stated
}

// NewLog picks the curves from a file and converts their units.
func NewLog(las *LAS, c Choices) (*Log, error) {
	names, wave := compressional, "P"
	if c.Shear {
		names, wave = shear, "S"
	}
	sonic, set := las.find(names.or(c.Curve))
	switch {
	case sonic == nil && c.Curve != "":
		return nil, doubt(ChooseCurve, "no curve is named %s; the curves are %s", c.Curve, las.names())
	case sonic == nil:
		return nil, doubt(ChooseCurve, "no curve has a usual name for the %s-wave sonic; the curves are %s", wave, las.names())
	}
	log := &Log{Name: textfile.Shorten(sonic.Name), elevation: math.NaN()}
	depth, length, err := las.depths(set, c.Length)
	if err != nil {
		return nil, err
	}
	if log.Slowness, log.Rejected, err = slowness(depth, sonic, c.CurveUnit); err != nil {
		return nil, err
	}
	log.length, log.axis = length, axisOf(strings.ToLower(index(set).Name))
	log.maxGap = max(c.MaxGap, 1.5*usualStep(depth)) // the step itself is no gap
	if log.Stretches = stretches(log.Slowness.X, log.maxGap); len(log.Stretches) == 0 {
		return nil, doubt(ChooseMaxGap, "the values of %s all stand alone between gaps", log.Name)
	}
	if x, unit := las.item("EREF", "EKB", "KB", "EDF", "ELKB"); x != 0 && !slices.Contains(usualNulls, x) {
		if m := metres(unit); m > 0 {
			length = m
		}
		log.elevation = x * length
	}
	return log, log.readOthers(las, c)
}

// readOthers reads the curves that a log can do without.
func (log *Log) readOthers(las *LAS, c Choices) error {
	read := func(f family) (*Curve, []float64) {
		curve, set := las.find(f)
		if curve == nil {
			return nil, nil
		}
		depth, _, err := las.depths(set, log.length)
		if err != nil {
			return nil, nil
		}
		return curve, depth
	}
	if curve, depth := read(density.or(c.Density)); curve != nil {
		log.density = densities(depth, curve.Values)
	}
	if c.Density != "" && !log.HasDensity() {
		return fmt.Errorf("no curve named %s holds densities; the curves are %s", c.Density, las.names())
	}
	if curve, depth := read(shear); curve != nil && !c.Shear {
		log.shear, _, _ = slowness(depth, curve, "")
	}
	if log.axis != alongHole {
		return nil
	}
	if curve, depth := read(vertical); curve != nil {
		length := metres(curve.Unit)
		if length == 0 {
			length = log.length
		}
		log.path = newPath(depth, scaled(curve.Values, length), axisOf(strings.ToLower(curve.Name)))
	}
	if curve, depth := read(inclination); curve != nil && log.path == nil && strings.HasPrefix(plainUnit(curve.Unit), "deg") {
		log.path = curved(newSeries(depth, curve.Values))
	}
	return nil
}

// HasDensity reports whether the file has a density curve with values.
func (log *Log) HasDensity() bool { return len(log.density.X) > 1 }

// Span reaches from the first stretch's top to the last one's base.
func (log *Log) Span() Span {
	return Span{log.Stretches[0].Top, log.Stretches[len(log.Stretches)-1].Base}
}

// index returns a set's depth curve: the first, unless that is a time or a count.
func index(set []Curve) *Curve {
	isDepth := func(c Curve) bool { return measured.rank(c.Item) >= 0 }
	if i := slices.IndexFunc(set, isDepth); i > 0 && metres(set[0].Unit) == 0 && vertical.rank(set[0].Item) < 0 {
		return &set[i]
	}
	return &set[0]
}

// depths returns a set's depths in metres, and the metres in the file's unit.
func (l *LAS) depths(set []Curve, fallback float64) (depth []float64, length float64, err error) {
	curve := index(set)
	name := textfile.Shorten(curve.Name)
	_, startUnit := l.item("STRT")
	for _, length = range []float64{metres(curve.Unit), metres(firstWord(curve.Value)), metres(startUnit), fallback} {
		if length > 0 {
			break
		}
	}
	switch {
	case curve.Fault != nil:
		return nil, 0, curve.Fault
	case durations[plainUnit(curve.Unit)] > 0:
		return nil, 0, fmt.Errorf("the log is sampled in time (%s), not in depth", name)
	case length == 0:
		return nil, 0, doubt(ChooseLength, "the depth curve %s has no known unit (%q)", name, textfile.Shorten(curve.Unit))
	}
	depth = scaled(curve.Values, length)
	if i := slices.IndexFunc(depth, func(z float64) bool { return math.Abs(z) > maxDepth }); i >= 0 {
		return nil, 0, fmt.Errorf("%s reaches %g m, which is deeper than any well", name, depth[i])
	}
	return downward(depth), length, nil
}

// slowness converts a sonic curve to s/m, and counts the values that it rejects.
func slowness(depth []float64, curve *Curve, unit string) (s Series, rejected int, err error) {
	name := textfile.Shorten(curve.Name)
	if unit == "" {
		unit = curve.Unit
	}
	if unit == "" { // a blank after the point puts the unit among the values
		unit = firstWord(curve.Value)
	}
	convert := slownessFrom(unit)
	switch {
	case curve.Fault != nil:
		return s, 0, curve.Fault
	case !slices.ContainsFunc(curve.Values, isValue):
		return s, 0, fmt.Errorf("the sonic curve %s has no values: all %d are null", name, len(depth))
	case convert == nil:
		return s, 0, doubt(ChooseCurveUnit, "the unit of %s, %q, is not one of slowness or velocity", name, textfile.Shorten(unit))
	}
	values, zeros := make([]float64, len(depth)), 0
	for i, x := range curve.Values {
		values[i] = convert(x)
		if v := 1 / values[i]; isValue(x) && !(v >= minVelocity && v <= maxVelocity) {
			values[i], rejected = math.NaN(), rejected+1
			if x <= 0 {
				zeros++ // another way to write null
			}
		}
	}
	switch s = newSeries(depth, values); {
	case rejected-zeros > len(s.X):
		return Series{}, 0, doubt(ChooseCurveUnit, "read as %s, most values of %s are not between %d and %d m/s",
			textfile.Shorten(unit), name, minVelocity, maxVelocity)
	case len(s.X) < 2:
		return Series{}, 0, fmt.Errorf("the sonic curve %s has values at fewer than two depths", name)
	}
	return s, rejected, nil
}

// densities needs no unit, as g/cm3 and kg/m3 are a thousand times apart.
func densities(depth, values []float64) Series {
	values = slices.Clone(values)
	for i, x := range values {
		if x < maxDensity/1000 {
			x *= 1000
		}
		if values[i] = x; x < minDensity || x > maxDensity {
			values[i] = math.NaN()
		}
	}
	return newSeries(depth, values)
}

func usualStep(depth []float64) float64 {
	var steps []float64
	for i := 1; i < len(depth); i++ {
		if step := math.Abs(depth[i] - depth[i-1]); step > 0 {
			steps = append(steps, step)
		}
	}
	return dsp.Median(steps)
}

func stretches(depth []float64, maxGap float64) (spans []Span) {
	top := depth[0]
	for i, z := range depth {
		if last := i == len(depth)-1; last || depth[i+1]-z > maxGap {
			if z > top {
				spans = append(spans, Span{top, z})
			}
			if !last {
				top = depth[i+1]
			}
		}
	}
	return spans
}

func scaled(x []float64, factor float64) []float64 {
	x = slices.Clone(x)
	for i := range x {
		x[i] *= factor
	}
	return x
}
