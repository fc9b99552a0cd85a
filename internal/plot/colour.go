package plot

import (
	"image/color"
	"math"
	"sync"

	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// ramp is a colour map, cut into steps finer than the eye tells apart.
type ramp []color.RGBA

// rampSteps is odd, so that zero amplitude lies in the middle of a step and rounding noise stays invisible.
const rampSteps = 63

// even returns a ramp through the colours, dark to light, whose lightness grows at a constant rate.
func even(controls ...color.Color) func() ramp {
	return sync.OnceValue(func() ramp {
		colours, err := moreland.NewLuminance(controls)
		if err != nil {
			panic(err) // the controls are constants
		}
		colours.SetMax(rampSteps)
		r := make(ramp, rampSteps)
		for i := range r {
			// A colour just outside the gamut comes with an error, and is clamped well enough.
			c, _ := colours.At(float64(i) + 0.5)
			r[i] = color.RGBAModel.Convert(c).(color.RGBA)
		}
		return r
	})
}

func rgb(hex uint32) color.RGBA {
	return color.RGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 0xff}
}

var (
	// ocean runs from indigo through teal to yellow, and never nears the white that means no estimate.
	ocean = even(rgb(0x2c1a5e), rgb(0x34528f), rgb(0x238a8f), rgb(0x55bd6e), rgb(0xb9d93c), rgb(0xfbe63a))
	ember = even(rgb(0x7a0a2a), rgb(0xd42f1c), rgb(0xf58a1f), rgb(0xffd95e))
	frost = even(rgb(0x14307d), rgb(0x1f74c4), rgb(0x8fd3f0))
	greys = sync.OnceValue(func() ramp {
		r := make(ramp, rampSteps)
		for i := range r {
			r[i] = rgb(0x010101 * uint32(255*i/(rampSteps-1)))
		}
		return r
	})
)

func (r ramp) at(share float64) color.RGBA {
	return r[int(min(max(share*float64(len(r)), 0), float64(len(r)-1)))]
}

// blend lays one colour over another.
func blend(under, over color.RGBA, opacity float64) color.RGBA {
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + opacity*(float64(b)-float64(a)) + 0.5) }
	return color.RGBA{mix(under.R, over.R), mix(under.G, over.G), mix(under.B, over.B), 0xff}
}

// colourScale turns values into colours, and draws itself as a colour bar.
type colourScale struct {
	axis
	colour func(share float64) color.RGBA
}

// at returns the colour of the pixel at x, y. Where there is no value it is hatched.
func (c *colourScale) at(v float64, x, y int) color.RGBA {
	if math.IsNaN(v) {
		const spacing = 8
		if (x+y)%spacing == 0 {
			return color.RGBA(silver)
		}
		return color.RGBA(paper)
	}
	return c.colour(c.share(v))
}

// hatchKey explains the hatching.
func hatchKey(label string) key {
	return key{label, func(c draw.Canvas, r vg.Rectangle) {
		c.Rectangle = r
		for x := r.Min.X; x+r.Size().Y <= r.Max.X; x += 6 {
			c.StrokeLine2(solid(silver, 1), x, r.Min.Y, x+r.Size().Y, r.Max.Y)
		}
		outline(c)
	}}
}

// draw puts the bar to the right of a frame.
func (c *colourScale) draw(frame surface) {
	const width = 16
	r := frame.Rectangle
	r.Min.X, r.Max.X = r.Max.X+gutter, r.Max.X+gutter+width
	s := frame.within(r)
	_, height := s.pixels()
	s.paint(func(_, y int) color.RGBA { return c.colour(1 - (float64(y)+0.5)/float64(height)) })
	outline(s.Canvas)

	style, widest := tickLetters().left(), vg.Length(0)
	for _, t := range c.ticks(height / yTickRoom * 2 / 3) {
		y := crisp(s.Y(c.share(t.at)))
		s.StrokeLine2(solid(ink, 1), r.Max.X, y, r.Max.X+tickLength, y)
		style.write(s.Canvas, r.Max.X+tickLength+3, y, t.label)
		widest = max(widest, style.Width(t.label))
	}
	labelLetters().upright().write(s.Canvas, whole(r.Max.X+widest+20), s.Center().Y, c.label)
}
