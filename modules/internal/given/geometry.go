package given

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"suq/flow"
	"suq/internal/imaging"
	"suq/sutrace"
)

// Geometry reads from headers where traces lie, in metres, for migration.
type Geometry struct {
	Dx    *flow.Param[float64]
	units Units

	seenOrigin bool // one trace may lie at (0, 0); two have no coordinates
}

// DeclareGeometry declares dx=.
func DeclareGeometry(p *flow.Program) *Geometry {
	dx := p.Float("dx", math.NaN(), "for a line without coordinates: the length of one step of cdp").Unit("m").Range(1e-6, 1e5)
	return &Geometry{Dx: dx, units: DeclareUnits(p)}
}

const withoutCoordinates = "set sx, sy, gx and gy, or give dx= to place a line by cdp and offset"

func (g *Geometry) point(t *sutrace.Trace, x, y sutrace.Word) imaging.Point {
	return imaging.Point{X: g.units.Metres() * t.Scaled(x), Y: g.units.Metres() * t.Scaled(y)}
}

// inDegrees reports whether counit says seconds of arc, or degrees in either notation.
func inDegrees(t *sutrace.Trace) error {
	if unit := t.Int(sutrace.Counit); unit >= 2 && unit <= 4 {
		return fmt.Errorf("trace %d has counit=%d, so its coordinates are angles; project them to lengths", t.Number, unit)
	}
	return nil
}

// Places returns where the image's traces lie: by the first of the midpoint and SEG-Y's
// CDP coordinates that tells them apart.
func (g *Geometry) Places(headers []sutrace.Trace) ([]imaging.Point, error) {
	readers := []func(t *sutrace.Trace) imaging.Point{g.midpoint, g.centre}
	if g.Dx.Given() {
		readers = []func(t *sutrace.Trace) imaging.Point{g.onLine}
	} else if err := inDegrees(&headers[0]); err != nil {
		return nil, err
	}
	places := make([]imaging.Point, len(headers))
	for _, read := range readers {
		for i := range headers {
			places[i] = read(&headers[i])
		}
		if len(places) == 1 && places[0] != (imaging.Point{}) || slices.ContainsFunc(places, func(p imaging.Point) bool { return p != places[0] }) {
			return places, nil
		}
	}
	switch {
	case len(places) == 1:
		return places, nil
	case g.Dx.Given():
		return nil, errors.New("all traces have the same cdp, so dx= cannot place them")
	}
	return nil, errors.New("no coordinates tell the traces apart; " + withoutCoordinates)
}

func (g *Geometry) midpoint(t *sutrace.Trace) imaging.Point {
	x, y := t.Midpoint()
	return imaging.Point{X: g.units.Metres() * x, Y: g.units.Metres() * y}
}

func (g *Geometry) centre(t *sutrace.Trace) imaging.Point {
	if t.Kind() != sutrace.SEGY {
		return imaging.Point{}
	}
	return g.point(t, sutrace.CDPX, sutrace.CDPY)
}

func (g *Geometry) onLine(t *sutrace.Trace) imaging.Point {
	return imaging.Point{X: g.Dx.Value * g.units.Metres() * t.Get(sutrace.CDP)}
}

func (g *Geometry) offset(t *sutrace.Trace) float64 {
	return g.units.Metres() * math.Abs(t.Get(sutrace.Offset))
}

// Ends returns the source and receiver of a live trace of the data. It serves one goroutine.
func (g *Geometry) Ends(t *sutrace.Trace) (source, receiver imaging.Point, err error) {
	var origin imaging.Point
	offset := g.offset(t)
	if g.Dx.Given() {
		half := imaging.Point{X: offset / 2}
		return r2.Sub(g.onLine(t), half), r2.Add(g.onLine(t), half), nil
	}
	source, receiver = g.point(t, sutrace.Sx, sutrace.Sy), g.point(t, sutrace.Gx, sutrace.Gy)
	switch {
	case receiver != origin:
	case offset > 0 && !agree(r2.Norm(source), offset), offset == 0 && source == origin && g.centre(t) == origin && g.seenOrigin:
		return source, receiver, fmt.Errorf("trace %d has no coordinates; %s", t.Number, withoutCoordinates)
	case offset == 0: // a stack, with one place
		if source == origin {
			source = g.centre(t)
		}
		receiver, g.seenOrigin = source, g.seenOrigin || source == origin
	}
	return source, receiver, inDegrees(t)
}

// Disagrees reports whether a trace has an offset that is not the distance between its ends.
func (g *Geometry) Disagrees(t *sutrace.Trace, source, receiver imaging.Point) bool {
	return g.offset(t) > 0 && !agree(r2.Norm(r2.Sub(source, receiver)), g.offset(t))
}

// agree allows for the rounding of offsets, and for those that are nominal.
func agree(distance, offset float64) bool { return math.Abs(distance-offset) < 0.2*offset+2 }
