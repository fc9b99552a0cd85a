package plot

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"suq/internal/dsp"
)

// Style says how traces are drawn.
type Style string

// The styles.
const (
	Auto   Style = "auto" // wiggles when there is room for them
	Image  Style = "image"
	Wiggle Style = "wiggle"
)

// Display holds the choices that all pictures of traces share.
type Display struct {
	Positions  []string // the axis label for each of a trace's positions; empty if it does not apply
	Line       string   // names the line, if it is one of a volume
	Depth      bool     // the samples are in depth
	Feet       bool     // and their traces give it in feet
	Style      Style
	Clip       float64 // the amplitude drawn black, or 0 to take Percentile
	Percentile float64
	TPow       float64 // the power of time that the sections were given by [Section.Gain]
	Balanced   bool    // after was given the level of before by [Section.Balance]
	Top, Base  float64 // limit the times or depths of a picture of a table, unless they are equal
	QMin, QMax float64 // the ends of the Q scale, or 0 to take them from the data
}

const (
	mostWiggles = 120   // under Auto, across the whole picture
	scaleSample = 30000 // values from which a percentile is taken
)

// magnitude returns a percentile of the sections' absolute values, mutes aside, or 1 when all are zero.
func magnitude(percent float64, sections ...*Section) float64 {
	var values []float64
	for _, s := range sections {
		sample := s.sample(scaleSample / len(sections))
		if len(sample) == 0 {
			sample = s.sample(math.MaxInt) // a few spikes
		}
		for _, v := range sample {
			values = append(values, math.Abs(v))
		}
	}
	if len(values) == 0 {
		return 1
	}
	// Between the events of a clean synthetic there is only rounding noise, which must not set the scale.
	silence := 1e-4 * dsp.Quantile(values, 0.999)
	return dsp.Quantile(slices.DeleteFunc(values, func(v float64) bool { return v < silence }), percent/100)
}

// amplitudeScale returns one grey scale for all the sections, with peaks black.
func (d Display) amplitudeScale(sections ...*Section) *colourScale {
	clip := d.Clip
	if clip == 0 {
		clip = magnitude(d.Percentile, sections...)
	}
	grey := greys()
	return &colourScale{signedAxis("Amplitude", clip), func(share float64) color.RGBA { return grey.at(1 - share) }}
}

// signedAxis runs from -limit to limit, and moves an awkward power of ten into the label.
func signedAxis(label string, limit float64) axis {
	a := axis{label: label, from: -limit, to: limit}
	if power := math.Floor(math.Log10(limit)); power < -2 || power > 3 {
		a.unit, a.label = math.Pow(10, power), fmt.Sprintf("%s (× 1e%.0f)", label, power)
	}
	return a
}

// verticalAxis covers all the sections.
func (d Display) verticalAxis(sections ...*Section) axis {
	var all span
	for _, s := range sections {
		all.include(s.times())
	}
	if d.Depth {
		y := depthAxis(all.low, all.high)
		if d.Feet {
			y.label = "Depth (ft)"
		}
		return y
	}
	return timeAxis(all.low, all.high)
}

// limited cuts a vertical axis to the part that is wanted, if any of it is.
func (d Display) limited(y axis) axis {
	if top, base := max(y.to, d.Top), min(y.from, d.Base); top < base {
		y.to, y.from = top, base
	}
	return y
}

func (d Display) wiggles(traces int) bool {
	return d.Style == Wiggle || d.Style == Auto && traces <= mostWiggles
}

// seismicPanels draws sections side by side, on one time axis and one amplitude scale.
func (d Display) seismicPanels(titles []string, sections ...*Section) []*panel {
	scale, y := d.amplitudeScale(sections...), d.verticalAxis(sections...)
	traces := 0
	for _, s := range sections {
		traces += s.traces
	}
	panels := make([]*panel, len(sections))
	for i, s := range sections {
		p := newPanel(titles[i], s.positionAxis(d.Positions), y)
		p.sharesY = i > 0
		if d.wiggles(traces) {
			p.addWiggles(s, scale.to)
		} else {
			p.addImage(s, scale)
			if i == len(sections)-1 {
				p.bar = scale
			}
		}
		panels[i] = p
	}
	return panels
}

func (p *panel) addImage(section *Section, scale *colourScale) {
	p.add(func(s surface) {
		width, height := s.pixels()
		values := section.raster(tent, lanczos, width, height, p.y.to, p.y.from)
		s.paint(func(x, y int) color.RGBA { return scale.at(values[x][y], x, y) })
	})
}

// describe says how many traces there are and what was done to show them.
func (d Display) describe(s *Section) string {
	traces := Traces(s.traces)
	if s.fold > 1 {
		traces += ", averaged to fit"
	}
	return join(d.Line, traces, d.gainNote())
}

func (d Display) gainNote() string {
	var notes []string
	if d.TPow > 0 {
		notes = append(notes, fmt.Sprintf("drawn with a gain of t^%g", d.TPow))
	}
	if d.Balanced {
		notes = append(notes, "After is drawn at the mean level of Before at each time")
	}
	return join(notes...)
}

// SectionFigure draws traces as a grey image or as wiggles.
func SectionFigure(s *Section, d Display) *Figure {
	f := newFigure("", SectionWidth, SectionHeight, d.seismicPanels([]string{""}, s)...)
	f.Note = d.describe(s)
	if d.wiggles(s.traces) {
		const perTrace = 24 // pixels
		f.Width = min(f.Width, max(640, perTrace*s.traces))
		f.Note += "; one trace spacing is an amplitude of " + figures(d.amplitudeScale(s).to)
	}
	return f
}

// CompareFigure draws traces before and after compensation on one scale, and beside them Q, unless it is nil.
func CompareFigure(before, after *Section, q *QSection, d Display) *Figure {
	panels := d.seismicPanels([]string{"Before", "After"}, before, after)
	if q != nil {
		p := q.panel(d, panels[0].y, after)
		p.title, p.sharesY, p.weight = "Q", true, 0.75
		panels[1].bar = nil // the note gives the scale, and the three time axes stay together
		panels = append(panels, p)
	}
	f := newFigure("", 1500, 800, panels...)
	f.Note = join(d.describe(after), "one amplitude scale, ±"+figures(d.amplitudeScale(before, after).to))
	return f
}

// SliderFigures draws before and after in frames that coincide, on one scale, to be laid over each other.
func SliderFigures(before, after *Section, d Display) (first, second *Figure) {
	panels := d.seismicPanels([]string{"", ""}, before, after)
	panels[0].bar, panels[1].sharesY = panels[1].bar, false
	first, second = newFigure("", SectionWidth, SectionHeight, panels[0]), newFigure("", SectionWidth, SectionHeight, panels[1])
	first.Note = join(d.Line, d.gainNote())
	second.Note = first.Note
	return first, second
}
