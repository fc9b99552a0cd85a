package main

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"suq/internal/imaging"
	"suq/sutrace"
)

// A geometry reads from headers where traces lie, in metres.
type geometry struct {
	metres float64 // in the headers' unit of length
	dx     float64 // in one step of cdp; 0 uses coordinates

	seenOrigin bool // one trace may lie at (0, 0); two have no coordinates
}

const withoutCoordinates = "set sx, sy, gx and gy, or give dx= to place a line by cdp and offset"

func (g *geometry) point(t *sutrace.Trace, x, y sutrace.Word) imaging.Point {
	return imaging.Point{X: g.metres * t.Scaled(x), Y: g.metres * t.Scaled(y)}
}

// inDegrees reports whether counit says seconds of arc, or degrees in either notation.
func inDegrees(t *sutrace.Trace) error {
	if unit := t.Int(sutrace.Counit); unit >= 2 && unit <= 4 {
		return fmt.Errorf("trace %d has counit=%d, so its coordinates are angles; project them to lengths", t.Number, unit)
	}
	return nil
}

// places returns where the image's traces lie: by the first of the midpoint and SEG-Y's
// CDP coordinates that tells them apart.
func (g *geometry) places(headers []sutrace.Trace) ([]imaging.Point, error) {
	readers := []func(t *sutrace.Trace) imaging.Point{g.midpoint, g.centre}
	if g.dx > 0 {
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
	case g.dx > 0:
		return nil, errors.New("all traces have the same cdp, so dx= cannot place them")
	}
	return nil, errors.New("no coordinates tell the traces apart; " + withoutCoordinates)
}

func (g *geometry) midpoint(t *sutrace.Trace) imaging.Point {
	x, y := t.Midpoint()
	return imaging.Point{X: g.metres * x, Y: g.metres * y}
}

func (g *geometry) centre(t *sutrace.Trace) imaging.Point {
	if t.Kind() != sutrace.SEGY {
		return imaging.Point{}
	}
	return g.point(t, sutrace.CDPX, sutrace.CDPY)
}

func (g *geometry) onLine(t *sutrace.Trace) imaging.Point {
	return imaging.Point{X: g.dx * t.Get(sutrace.CDP)}
}

func (g *geometry) offset(t *sutrace.Trace) float64 {
	return g.metres * math.Abs(t.Get(sutrace.Offset))
}

// ends returns the source and receiver of a live trace of the data.
func (g *geometry) ends(t *sutrace.Trace) (source, receiver imaging.Point, err error) {
	var origin imaging.Point
	offset := g.offset(t)
	if g.dx > 0 {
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

// agree allows for the rounding of offsets, and for those that are nominal.
func agree(distance, offset float64) bool { return math.Abs(distance-offset) < 0.2*offset+2 }
