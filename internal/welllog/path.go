package welllog

import (
	"errors"
	"fmt"
	"math"
	"regexp"
)

// An axis is a way of stating depth.
type axis int

const (
	alongHole  axis = iota // measured depth, from the log's zero
	belowZero              // vertical depth, from the log's zero
	belowDatum             // vertical depth, from sea level or the seismic datum
)

var (
	datumName    = regexp.MustCompile(`ss|subsea|msl|srd|sealevel|datum|^elev`)
	verticalName = regexp.MustCompile(`tvd|vert`)
)

// axisOf tells the axis from a name in lower case.
func axisOf(name string) axis {
	switch {
	case datumName.MatchString(name):
		return belowDatum
	case verticalName.MatchString(name):
		return belowZero
	}
	return alongHole
}

// A Path gives vertical depth against depth along the hole.
type Path struct {
	down     Series
	axis     axis
	floating bool // it is known only below some depth, so its vertical depths are all off by a constant
}

// newPath returns nil if there are fewer than two stations.
func newPath(along, vertical []float64, a axis) *Path {
	if down := newSeries(along, downward(vertical)); len(down.X) > 1 {
		return &Path{down: down, axis: a}
	}
	return nil
}

// along is the inverse of the path, down to where the well first stops descending.
func (p *Path) along() Series {
	n := 1
	for n < len(p.down.Y) && p.down.Y[n] > p.down.Y[n-1] {
		n++
	}
	return Series{p.down.Y[:n], p.down.X[:n]}
}

// check refuses a path that drops further than it is long, give or take rounding.
func (p *Path) check() error {
	along, down := p.down.X, p.down.Y
	for i := 1; i < len(along); i++ {
		for _, from := range []int{i - 1, 0} {
			if length, drop := along[i]-along[from], down[i]-down[from]; !(math.Abs(drop) < 1.01*length+1) {
				return fmt.Errorf("vertical depth changes by %.5g m from %.6g to %.6g m along the hole; check the values and their units", drop, along[from], along[i])
			}
		}
	}
	if down[len(down)-1] <= down[0] {
		return errors.New("vertical depth does not grow along the hole")
	}
	return nil
}

// downward turns elevations, which are negative in the earth, into depths.
func downward(z []float64) []float64 {
	sum := 0.0
	for _, x := range z {
		if isValue(x) {
			sum += x
		}
	}
	if sum < 0 {
		return scaled(z, -1)
	}
	return z
}

// ParseDeviation reads a directional survey: a table of measured depth with vertical
// depth, or with inclination in degrees. Depths with no unit are length metres each.
func ParseDeviation(text string, length float64) (*Path, error) {
	t, err := parseSheet(text)
	if err != nil {
		return nil, err
	}
	along, down, tilt := t.find(measuredColumn), t.find(verticalColumn), t.find(inclinationColumn)
	if along < 0 || down < 0 && tilt < 0 {
		return nil, fmt.Errorf("a survey needs the columns md and tvd, or md and inclination; the columns are %s", t.Headings())
	}
	if down < 0 {
		down = tilt
	}
	columns, err := t.numbers(along, down)
	if err != nil {
		return nil, err
	}
	if m := t.length(along); m > 0 {
		length = m
	}
	md := scaled(columns[0], length)
	if m := t.length(down); m > 0 {
		length = m
	}
	path := newPath(md, scaled(columns[1], length), max(axisOf(t.words(down)), belowZero))
	if down == tilt {
		path = curved(newSeries(md, columns[1]))
	}
	if path == nil {
		return nil, errors.New("a survey needs two stations at least")
	}
	return path, path.check()
}

// curved joins stations by arcs in a vertical plane.
func curved(inclination Series) *Path {
	if len(inclination.X) < 2 {
		return nil
	}
	along, tilt := inclination.X, scaled(inclination.Y, math.Pi/180)
	down := []float64{along[0]}
	for i := 1; i < len(along); i++ {
		cosine := math.Cos(tilt[i])
		if turn := tilt[i] - tilt[i-1]; math.Abs(turn) > 1e-6 {
			cosine = (math.Sin(tilt[i]) - math.Sin(tilt[i-1])) / turn
		}
		down = append(down, down[i-1]+cosine*(along[i]-along[i-1]))
	}
	// If the first station is deep and already leans, the hole above it may be any shape.
	const tolerance = 2 // m
	return &Path{Series{along, down}, belowZero, along[0]*(1-math.Cos(tilt[0])) > tolerance}
}
