package plot

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Figure is a picture: panels side by side under a title.
type Figure struct {
	Title         string
	Note          string // a line under the title that says how to read the picture
	Width, Height int    // pixels
	panels        []*panel
}

// The size of a picture of one section, in pixels, unless it is changed.
const (
	SectionWidth  = 1200
	SectionHeight = 800
)

// The room around frames, in pixels.
const (
	edge       = 16
	lineHeight = 20
	yAxisRoom  = 66
	xAxisRoom  = 48
	barRoom    = 96
	gutter     = 14
)

func newFigure(title string, width, height int, panels ...*panel) *Figure {
	return &Figure{Title: title, Width: width, Height: height, panels: panels}
}

// Retitle gives the figure a title. One that it had, which states a result, moves into the note.
func (f *Figure) Retitle(title string) { f.Title, f.Note = title, join(f.Title, f.Note) }

// join makes one line of the phrases that are not empty.
func join(phrases ...string) string {
	return strings.Join(slices.DeleteFunc(phrases, func(s string) bool { return s == "" }), "; ")
}

func (f *Figure) draw(s surface) {
	drawRow(s, f.panels, f.drawHeading(s.Canvas), edge/2)
}

// drawHeading writes title, note and legend, and returns the height that is left below them.
func (f *Figure) drawHeading(c draw.Canvas) vg.Length {
	left, room, y := vg.Length(edge+yAxisRoom), c.Max.X-2*edge-yAxisRoom, c.Max.Y-edge/2
	line := func(style lettering, s string, height vg.Length) {
		if s != "" {
			style.left().write(c, left, y-height/2, style.fit(s, room))
			y -= height
		}
	}
	line(letters(bold, 18, ink), f.Title, lineHeight+8)
	line(noteLetters(), f.Note, lineHeight)

	const swatch, gap = 24, 6
	x, style := left, tickLetters().left()
	keys := f.keys()
	for _, k := range keys {
		width := swatch + gap + style.Width(k.label)
		if x > left && x+width > left+room {
			x, y = left, y-lineHeight
		}
		middle := y - lineHeight/2 - 2
		k.sample(c, vg.Rectangle{Min: vg.Point{X: x, Y: middle - 6}, Max: vg.Point{X: x + swatch, Y: middle + 6}})
		style.write(c, x+swatch+gap, middle, k.label)
		x = whole(x + width + 3*gap)
	}
	if len(keys) > 0 {
		y -= lineHeight + 4
	}
	return y - gap
}

// keys gathers the panels' legends into one, which sits above the frames and so hides no data.
func (f *Figure) keys() []key {
	var keys []key
	for _, p := range f.panels {
		for _, k := range p.keys {
			if k.label != "" && !slices.ContainsFunc(keys, func(seen key) bool { return seen.label == k.label }) {
				keys = append(keys, k)
			}
		}
	}
	return keys
}

// drawRow shares the width among panels, after their axes and colour bars have had theirs.
func drawRow(s surface, row []*panel, top, bottom vg.Length) {
	free, weights, headroom := s.Max.X-2*edge-gutter, 0.0, vg.Length(0)
	for _, p := range row {
		before, after := p.margins()
		free -= before + after
		weights += p.weight
		headroom = max(headroom, p.headroom())
	}
	x := vg.Length(edge)
	for _, p := range row {
		before, after := p.margins()
		width := max(1, whole(free*vg.Length(p.weight/weights)))
		floor := bottom + xAxisRoom
		p.draw(s.within(vg.Rectangle{
			Min: vg.Point{X: x + before, Y: floor},
			Max: vg.Point{X: x + before + width, Y: max(floor+1, top-headroom)},
		}))
		x += before + width + after
	}
}

func whole(l vg.Length) vg.Length { return vg.Length(math.Floor(float64(l))) }

// crisp moves a coordinate to the middle of its pixel, where a thin line is sharp.
func crisp(l vg.Length) vg.Length { return whole(l) + 0.5 }
