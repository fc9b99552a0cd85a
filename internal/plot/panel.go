package plot

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// surface is a rectangle of a canvas whose unit is the pixel.
type surface struct {
	draw.Canvas
	paste func(vg.Rectangle, *image.RGBA) // places an image pixel for pixel
}

func (s surface) within(r vg.Rectangle) surface {
	s.Rectangle = r
	return s
}

// paint fills the surface with the colour of each pixel, counted from the top left.
func (s surface) paint(colour func(x, y int) color.RGBA) {
	width, height := s.pixels()
	img := image.NewRGBA(image.Rect(0, 0, width, height))
	for y := range height {
		for x := range width {
			img.SetRGBA(x, y, colour(x, y))
		}
	}
	s.paste(s.Rectangle, img)
}

func (s surface) pixels() (width, height int) { return int(s.Size().X), int(s.Size().Y) }

// panel is one frame with its axes and what is drawn in it.
type panel struct {
	title, note string
	x, y        axis
	weight      float64 // its share of the row's width
	sharesY     bool    // the panel to its left labels the vertical axis
	bar         *colourScale
	layers      []func(surface)
	keys        []key
}

// key is an entry of the legend.
type key struct {
	label  string
	sample func(draw.Canvas, vg.Rectangle)
}

// The length of a tick, and the least distance between labels on each axis, in pixels.
const (
	tickLength = 5
	xTickRoom  = 64
	yTickRoom  = 44
)

func newPanel(title string, x, y axis) *panel { return &panel{title: title, x: x, y: y, weight: 1} }

// newChart returns a panel with grid lines, for curves.
func newChart(title string, x, y axis) *panel {
	p := newPanel(title, x, y)
	p.add(func(s surface) {
		xs, ys := p.ticks(s)
		for _, t := range xs {
			x := crisp(s.X(p.x.share(t.at)))
			s.StrokeLine2(solid(mist, 1), x, s.Min.Y, x, s.Max.Y)
		}
		for _, t := range ys {
			y := crisp(s.Y(p.y.share(t.at)))
			s.StrokeLine2(solid(mist, 1), s.Min.X, y, s.Max.X, y)
		}
	})
	return p
}

func (p *panel) add(layer func(surface)) { p.layers = append(p.layers, layer) }

func (p *panel) margins() (before, after vg.Length) {
	before = yAxisRoom
	if p.sharesY {
		before = gutter
	}
	if p.bar != nil {
		after = barRoom
	}
	return before, after
}

func (p *panel) headroom() vg.Length {
	room := vg.Length(4)
	for _, s := range []string{p.title, p.note} {
		if s != "" {
			room += lineHeight
		}
	}
	return room
}

func (p *panel) ticks(s surface) (xs, ys []tick) {
	width, height := s.pixels()
	return p.x.ticks(width / xTickRoom), p.y.ticks(height / yTickRoom)
}

// point places a pair of values. Far beyond the frame it stops, so that clipping works on finite numbers.
func (p *panel) point(s surface, x, y float64) vg.Point {
	const far = 1e4 // frames
	return vg.Point{X: s.X(min(max(p.x.share(x), -far), far)), Y: s.Y(min(max(p.y.share(y), -far), far))}
}

func (p *panel) draw(s surface) {
	for _, layer := range p.layers {
		layer(s)
	}
	outline(s.Canvas)
	xs, ys := p.ticks(s)
	p.drawXAxis(s, xs)
	p.drawYAxis(s, ys)

	y := s.Max.Y + 3 + lineHeight/2
	line := func(style lettering, text string) {
		if text != "" {
			style.left().write(s.Canvas, s.Min.X, y, style.fit(text, s.Size().X))
			y += lineHeight
		}
	}
	line(noteLetters(), p.note)
	line(letters(bold, 14, ink), p.title)
	if p.bar != nil {
		p.bar.draw(s)
	}
}

func (p *panel) drawXAxis(s surface, ticks []tick) {
	style := tickLetters()
	for _, t := range ticks {
		x := crisp(s.X(p.x.share(t.at)))
		s.StrokeLine2(solid(ink, 1), x, s.Min.Y, x, s.Min.Y-tickLength)
		// A label at the very end moves inward, clear of the next panel's.
		reach := style.Width(t.label)/2 - gutter/2 + 3
		style.write(s.Canvas, min(max(x, s.Min.X+reach), s.Max.X-reach), s.Min.Y-tickLength-9, t.label)
	}
	labelLetters().write(s.Canvas, s.Center().X, s.Min.Y-35, labelLetters().fit(p.x.label, s.Size().X))
}

func (p *panel) drawYAxis(s surface, ticks []tick) {
	style, widest := tickLetters().right(), vg.Length(0)
	for _, t := range ticks {
		y := crisp(s.Y(p.y.share(t.at)))
		s.StrokeLine2(solid(ink, 1), s.Min.X, y, s.Min.X-tickLength, y)
		if !p.sharesY {
			style.write(s.Canvas, s.Min.X-tickLength-3, y, t.label)
			widest = max(widest, style.Width(t.label))
		}
	}
	if !p.sharesY {
		labelLetters().upright().write(s.Canvas, whole(s.Min.X-widest-22), s.Center().Y, p.y.label)
	}
}

// outline draws a thin line just outside a rectangle.
func outline(c draw.Canvas) {
	left, right, bottom, top := c.Min.X-0.5, c.Max.X+0.5, c.Min.Y-0.5, c.Max.Y+0.5
	c.StrokeLines(solid(ink, 1), []vg.Point{
		{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}, {X: left, Y: bottom},
	})
}

// curve joins the points, and breaks where a value is NaN.
func (p *panel) curve(label string, style draw.LineStyle, xs, ys []float64) {
	p.keys = append(p.keys, key{label, func(c draw.Canvas, r vg.Rectangle) {
		y := (r.Min.Y + r.Max.Y) / 2
		c.StrokeLine2(style, r.Min.X, y, r.Max.X, y)
	}})
	p.add(func(s surface) {
		var run []vg.Point
		for i := range len(xs) + 1 {
			if i < len(xs) {
				if pt := p.point(s, xs[i], ys[i]); !math.IsNaN(float64(pt.X + pt.Y)) {
					run = append(run, pt)
					continue
				}
			}
			if len(run) > 1 {
				s.StrokeLines(style, s.ClipLinesXY(run)...)
			}
			run = nil
		}
	})
}

// vertical draws a line from top to bottom at x.
func (p *panel) vertical(label string, style draw.LineStyle, x float64) {
	p.curve(label, style, []float64{x, x}, []float64{p.y.from, p.y.to})
}

// horizontal draws a line from side to side at y.
func (p *panel) horizontal(label string, style draw.LineStyle, y float64) {
	p.curve(label, style, []float64{p.x.from, p.x.to}, []float64{y, y})
}

// box shades a rectangle, whose sides may lie beyond the frame. It is laid under everything drawn so far.
func (p *panel) box(label string, fill color.Color, x1, x2, y1, y2 float64) {
	if math.IsNaN(x1) || math.IsNaN(x2) || math.IsNaN(y1) || math.IsNaN(y2) {
		return
	}
	shade := func(c draw.Canvas, r vg.Rectangle) {
		c.SetColor(fill)
		c.Fill(r.Path())
	}
	p.keys = append(p.keys, key{label, shade})
	p.layers = append([]func(surface){func(s surface) {
		corner := func(x, y float64) vg.Point {
			pt := p.point(s, p.x.clamp(x), p.y.clamp(y))
			return vg.Point{X: whole(pt.X + 0.5), Y: whole(pt.Y + 0.5)} // so that boxes abut without a seam
		}
		shade(s.Canvas, vg.Rectangle{Min: corner(x1, y1), Max: corner(x2, y2)})
	}}, p.layers...)
}

// dots marks the points that lie in the frame. A white rim keeps them visible on any ground.
func (p *panel) dots(label string, fill color.Color, xs, ys []float64) {
	dot := func(c draw.Canvas, at vg.Point) {
		c.DrawGlyphNoClip(draw.GlyphStyle{Color: paper, Radius: 4.5, Shape: draw.CircleGlyph{}}, at)
		c.DrawGlyphNoClip(draw.GlyphStyle{Color: fill, Radius: 3.5, Shape: draw.CircleGlyph{}}, at)
	}
	p.keys = append(p.keys, key{label, func(c draw.Canvas, r vg.Rectangle) { dot(c, r.Min.Add(r.Max).Scale(0.5)) }})
	p.add(func(s surface) {
		for i := range xs {
			if at := p.point(s, xs[i], ys[i]); s.Contains(at) {
				dot(s.Canvas, at)
			}
		}
	})
}

// segments draws separate straight lines, each x1, y1, x2, y2, such as error bars.
func (p *panel) segments(label string, style draw.LineStyle, lines [][4]float64) {
	var xs, ys []float64
	for _, l := range lines {
		if !math.IsNaN(l[0] + l[1] + l[2] + l[3]) {
			xs, ys = append(xs, l[0], l[2], math.NaN()), append(ys, l[1], l[3], math.NaN())
		}
	}
	if len(xs) > 0 {
		p.curve(label, style, xs, ys)
	}
}

// remark writes a few words in the middle of a frame that has nothing to show.
func (p *panel) remark(words string) {
	p.add(func(s surface) {
		style := letters(regular, 15, slate)
		style.write(s.Canvas, s.Center().X, s.Center().Y, style.fit(words, s.Size().X))
	})
}
