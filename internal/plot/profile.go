package plot

import (
	"fmt"
	"math"
	"slices"

	"suq/internal/table"
)

// Estimate is a value of Q with its 95 % interval. NaN marks what is missing; a missing High has no limit.
type Estimate struct {
	Q, Low, High float64
	Status       table.Status
}

func (e Estimate) known() bool { return e.Status != table.Noise && e.Status != table.Dead }

func (e Estimate) String() string {
	switch {
	case e.Status == table.Noise:
		return "No Q: no usable band"
	case e.Status == table.Dead:
		return "No Q: no live samples"
	case e.Status == table.Bound && e.Low > 0:
		return fmt.Sprintf("Q above %s: not told apart from no attenuation", figures(e.Low))
	case !(e.Q > 0):
		return "No attenuation measured"
	case e.Low > 0 && e.High > 0:
		return fmt.Sprintf("Q = %s (95 %%: %s to %s)", figures(e.Q), figures(e.Low), figures(e.High))
	}
	return "Q = " + figures(e.Q)
}

// Layer is an estimate between two times or depths.
type Layer struct {
	Top, Base float64
	Estimate
	Effective float64 // Q down to Base
	TStar     float64 // cumulative attenuation at Base, s
}

// Profile is the layers at one place, shallow first.
type Profile struct {
	Name   string
	Layers []Layer
}

// ProfileFigure draws Q against time or depth at each place, side by side on one scale.
func ProfileFigure(profiles []Profile, d Display) *Figure {
	var layers []Layer
	for _, profile := range profiles {
		layers = append(layers, profile.Layers...)
	}
	x, y := d.layerAxes(layers)
	var panels []*panel
	for i, profile := range profiles {
		p := newChart(profile.Name, x, y)
		p.sharesY, p.note = i > 0, layerNote(profile.Layers)
		p.addLayers(profile.Layers)
		panels = append(panels, p)
	}
	if len(profiles) == 1 && slices.ContainsFunc(layers, func(l Layer) bool { return finite(l.TStar) }) {
		panels = append(panels, cumulativePanel(layers, y))
	}
	return newFigure("", min(max(700, 100+280*len(panels)), 2400), 760, panels...)
}

// layerAxes hold the layers, their estimates, and most of the limits: a wide interval may run off the chart.
func (d Display) layerAxes(layers []Layer) (x, y axis) {
	const widest = 2 // times the estimate
	var values []float64
	var extent span
	for _, l := range layers {
		extent.include(l.Top, l.Base)
		switch {
		case l.Status == table.Bound:
			values = append(values, l.Low, widest*l.Low)
		case l.known():
			values = append(values, l.Q, l.Effective, max(l.Low, l.Q/widest), min(l.High, l.Q*widest))
		}
	}
	x, y = d.qAxis("Q", values, 0), timeAxis(extent.padded(0.02))
	if d.Depth {
		y = depthAxis(extent.padded(0.02))
	}
	return x, d.limited(y)
}

func (p *panel) addLayers(layers []Layer) {
	var qs, guesses, levels, effective, bases []float64
	var bounds [][4]float64
	for i, l := range layers {
		q, guess := math.NaN(), math.NaN()
		switch {
		case !l.known():
			p.box("No estimate", mist, p.x.from, p.x.to, l.Top, l.Base)
		case l.Status == table.Bound && !(l.Low > 0 || l.Q > 0): // all of the interval is at negative 1/Q
			p.box("No Q explains the data", mist, p.x.from, p.x.to, l.Top, l.Base)
		case l.Status == table.Bound:
			low := p.x.clamp(l.Low)
			p.box("Only a lower limit", sand, low, p.x.to, l.Top, l.Base)
			bounds = append(bounds, [4]float64{low, l.Top, low, l.Base})
			guess = l.Q
		default:
			p.box("95 % interval", sky, l.Low, or(l.High, p.x.to), l.Top, l.Base)
			q, guess = l.Q, l.Q
		}
		if i > 0 && math.Abs(l.Top-layers[i-1].Base) > 0.01*(l.Base-l.Top) {
			qs, guesses, levels = append(qs, math.NaN()), append(guesses, math.NaN()), append(levels, math.NaN())
		}
		qs, guesses, levels = append(qs, q, q), append(guesses, guess, guess), append(levels, l.Top, l.Base)
		effective, bases = append(effective, l.Effective), append(bases, l.Base)
	}
	p.segments("", solid(orange, 1.5), bounds)
	p.curve("", solid(blue, 0.7), guesses, levels)
	shades := p.keys
	if p.keys = nil; spanOf(qs).set {
		p.curve("Interval Q", solid(blue, 2.2), qs, levels)
	}
	if len(layers) > 1 && spanOf(effective).set {
		p.curve("Effective Q", dashed(slate, 1.5), effective, bases)
	}
	p.keys = append(p.keys, shades...) // the curves lead the legend
	p.addValues(layers)
}

// addValues writes each layer's Q in it, if the layers are few enough to be read one by one.
func (p *panel) addValues(layers []Layer) {
	const most, inset = 8, 8
	if len(layers) == 1 || len(layers) > most {
		return
	}
	p.add(func(s surface) {
		for _, l := range layers {
			words, q := figures(l.Q), l.Q
			if l.Status == table.Bound {
				words, q = "above "+figures(l.Low), l.Low
			}
			top, base := p.point(s, q, p.y.clamp(l.Top)), p.point(s, q, p.y.clamp(l.Base))
			if !l.known() || !(q > 0) || top.Y-base.Y < lineHeight {
				continue
			}
			style, x := letters(bold, 13, ink).left(), max(top.X, s.Min.X)+inset
			if x+style.Width(words)+inset > s.Max.X {
				style, x = style.right(), min(top.X, s.Max.X)-inset
			}
			style.write(s.Canvas, x, (top.Y+base.Y)/2, words)
		}
	})
}

// millisecond is in seconds.
const millisecond = 1e-3

func cumulativePanel(layers []Layer, y axis) *panel {
	var losses, bases []float64
	for _, l := range layers {
		losses, bases = append(losses, l.TStar), append(bases, l.Base)
	}
	p := newChart("", linearAxis("Cumulative attenuation t* (ms)", spanOf(losses, []float64{0})), y)
	p.sharesY, p.x.unit = true, millisecond
	p.curve("", solid(slate, 1), losses, bases)
	p.dots("", ink, losses, bases)
	return p
}

// layerNote spells out the estimate of a lone layer, since a single value is easier read than measured.
func layerNote(layers []Layer) string {
	if len(layers) != 1 {
		return ""
	}
	return layers[0].String()
}
