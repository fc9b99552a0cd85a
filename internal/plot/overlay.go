package plot

import (
	"image/color"
	"math"
	"slices"

	"suq/internal/dsp"
)

// OverlayFigure lays an attribute in colour over a grey section. The ends of the colour scale are found from the
// data where they are NaN.
func OverlayFigure(section, attribute *Section, label string, low, high float64, d Display) *Figure {
	grey := d.amplitudeScale(section)
	scale, tint := attributeScale(attribute, label, low, high)
	p := newPanel("", section.positionAxis(d.Positions), d.verticalAxis(section))
	p.bar = &colourScale{scale, func(share float64) color.RGBA {
		colour, opacity := tint(scale.value(share))
		return blend(color.RGBA(mist), colour, opacity)
	}}
	p.add(func(s surface) {
		width, height := s.pixels()
		under := section.raster(tent, lanczos, width, height, p.y.to, p.y.from)
		over := attribute.raster(tent, tent, width, height, p.y.to, p.y.from)
		s.paint(func(x, y int) color.RGBA {
			const wash = 0.2 // a paler section leaves the colours readable
			colour, opacity := tint(over[x][y])
			return blend(blend(grey.at(under[x][y], x, y), color.RGBA(paper), wash), colour, opacity)
		})
	})
	f := newFigure("", SectionWidth, SectionHeight, p)
	f.Note = d.describe(section)
	return f
}

// attributeScale returns the range of an attribute, and the colour and opacity of each value. An attribute that
// goes negative is an anomaly: clear near zero, warm below and cold above. Any other tints the whole section.
func attributeScale(attribute *Section, label string, low, high float64) (axis, func(float64) (color.RGBA, float64)) {
	values := attribute.sample(scaleSample)
	if len(values) == 0 {
		values = []float64{-1, 1}
	}
	if or(low, slices.Min(values)) < 0 {
		limit := magnitude(99.5, attribute)
		scale := signedAxis(label, max(math.Abs(or(low, or(high, limit))), or(high, 0)))
		scale.from, scale.to = or(low, scale.from), or(high, scale.to)
		return scale, anomalyTint(scale)
	}
	from, to := spanOf([]float64{or(low, dsp.Quantile(values, 0.01)), or(high, dsp.Quantile(values, 0.99))}).padded(0)
	scale, colours := axis{label: label, from: from, to: to}, ocean()
	return scale, func(v float64) (color.RGBA, float64) {
		const opacity = 0.6
		if v == 0 { // a mute, or nothing marked
			return color.RGBA{}, 0
		}
		return colours.at(scale.share(v)), opacity
	}
}

func anomalyTint(scale axis) func(float64) (color.RGBA, float64) {
	const (
		fadeFrom, fadeTo = 0.25, 0.6 // of the scale's end: the background stays clear
		densest          = 0.75      // the beds show through the strongest anomaly
	)
	warm, cold := ember(), frost()
	return func(v float64) (color.RGBA, float64) {
		colours, strength := warm, v/scale.from
		if v >= 0 {
			colours, strength = cold, v/scale.to
		}
		if !(strength > fadeFrom) {
			return color.RGBA{}, 0
		}
		return colours.at((1 - strength) / (1 - fadeFrom)), densest * min((strength-fadeFrom)/(fadeTo-fadeFrom), 1)
	}
}
