package main

import (
	"maps"
	"math"
	"slices"
	"strings"

	"suq/flow"
	"suq/internal/plot"
	"suq/sutrace"
)

// A kind is one thing that the program makes, with the side files that it needs and those that it may use.
type kind struct {
	name        string
	run         func(plotter) error
	needs, uses []string
}

var kinds = []kind{
	{name: "section", run: picture(plotter.section)},
	{name: "q", run: picture(plotter.q)},
	{name: "spectra", run: picture(plotter.spectra), uses: []string{"before"}},
	{name: "bandwidth", run: plotter.bandwidth, uses: []string{"before"}},
	{name: "compare", run: picture(plotter.compare), needs: []string{"before"}, uses: []string{"qfile"}},
	{name: "overlay", run: picture(plotter.overlay), needs: []string{"attribute"}},
	{name: "report", run: plotter.report, needs: []string{"before"}, uses: []string{"qfile", "table", "settings"}},
	{name: "profile", run: picture(plotter.profile)},
	{name: "fit", run: picture(plotter.fit)},
	{name: "scan", run: picture(plotter.scan), uses: []string{"panel"}},
	{name: "regression", run: picture(plotter.regression)},
	{name: "drift", run: picture(plotter.drift), uses: []string{"table"}},
	{name: "tie", run: picture(plotter.tie), uses: []string{"table"}},
}

func kindNamed(name string) kind {
	return kinds[slices.IndexFunc(kinds, func(k kind) bool { return k.name == name })]
}

func kindNames(test func(kind) bool) (names []string) {
	for _, k := range kinds {
		if test(k) {
			names = append(names, k.name)
		}
	}
	return names
}

type options struct {
	words func() []string
	files map[string]*flow.Param[string]

	kind, format, title, style, label, units *flow.Param[string]
	width, height, iline, xline              *flow.Param[int]
	tmin, tmax, clip, perc, qmin, qmax       *flow.Param[float64]
	tpow, amin, amax, level, fmax, time      *flow.Param[float64]
	at, windows                              *flow.Param[[]float64]
	balance                                  *flow.Param[bool]
	traces                                   *flow.Param[[]int]
	key                                      *flow.Param[sutrace.Word]
}

func declare(p *flow.Program) *options {
	const smallest, largest = 300, 4000 // pixels
	none := math.NaN()
	o := &options{words: p.Words, files: map[string]*flow.Param[string]{}}
	o.kind = p.Choice("kind", "section", kindNames(func(kind) bool { return true }), "what to make")
	o.format = p.Formats().Default("png")
	o.format.Choices = []string{"png", "svg", "html"}
	o.title = p.String("title", "", "the heading")
	o.width = p.Int("width", 0, "width of the picture").Unit("pixels").Range(smallest, largest).Default("to suit")
	o.height = p.Int("height", 0, "height of the picture").Unit("pixels").Range(smallest, largest).Default("to suit")

	p.Group("Other inputs")
	for _, f := range [][2]string{
		{"before", "the traces before compensation"},
		{"qfile", "Q traces"},
		{"attribute", "an attribute, with a trace for each of stdin"},
		{"table", "a table of estimates"},
		{"panel", "the compensated panels of suqscan panel="},
		{"settings", "a parameter file, flow or script for the report to quote"},
	} {
		o.files[f[0]] = p.InFile(f[0], f[1])
	}

	p.Group("Traces")
	o.tmin = p.Float("tmin", math.Inf(-1), "first time to draw, or depth").Unit("s").Default("the first")
	o.tmax = p.Float("tmax", math.Inf(1), "last time to draw, or depth").Unit("s").Default("the last")
	o.traces = p.Ints("traces", nil, "first and last trace to draw, counted from 1").Range(1, 1<<50).Default("all")
	o.iline = p.Int("iline", 0, "the inline of a volume to draw").Default("")
	o.xline = p.Int("xline", 0, "the crossline to draw").Default("")
	o.key = p.Word("key", "", "the header word that labels traces").Default("found")
	o.units = p.Choice("units", "m", []string{"m", "ft"}, "unit of traces that are sampled in depth")
	o.style = p.Choice("style", "auto", []string{"auto", "image", "wiggle"}, "auto draws wiggles up to 120 traces")
	o.tpow = p.Float("tpow", 0, "draw amplitudes times this power of time; spectra are not changed").Range(0, 4)
	o.balance = p.Bool("balance", false, "draw stdin at the level of before= at each time").Default("1 if it is over 4 times as strong")
	o.perc = p.Float("perc", 99, "percentile of the amplitudes that is drawn black").Range(1, 100)
	o.clip = p.Float("clip", 0, "the amplitude that is drawn black").Range(1e-45, 1e39).Default("from perc")

	p.Group("Scales")
	o.qmin = p.Float("qmin", 0, "low end of the Q scale").Range(0.01, 1e6).Default("found")
	o.qmax = p.Float("qmax", 0, "high end of the Q scale").Range(0.01, 1e6).Default("found")
	o.amin = p.Float("amin", none, "low end of the attribute's scale").Range(-1e39, 1e39).Default("found")
	o.amax = p.Float("amax", none, "high end of the attribute's scale").Range(-1e39, 1e39).Default("found")
	o.label = p.String("label", "Attribute", "the attribute's name")

	p.Group("Spectra")
	o.windows = p.Floats("windows", nil, "start and end of each window, up to six").Unit("s").Range(-1e6, 1e6).Default("thirds of the live times")
	o.level = p.Float("level", 20, "how far below the spectrum's peak the band ends").Unit("dB").Range(1, 100)
	o.fmax = p.Float("fmax", 0, "end of the frequency axis").Unit("Hz").Range(1e-6, 1e15).Default("found")

	p.Group("Tables")
	o.at = p.Floats("at", nil, "places to draw, up to eight: the nearest CDPs, or trace numbers where CDPs repeat").Default("spread evenly")
	o.time = p.Float("time", none, "of several fits at a place, the one nearest to this time").Unit("s").Default("the middle one")

	p.Validate(o.checkFiles)
	p.Validate(o.checkValues)
	return o
}

// file returns the name of a side file, if it is given.
func (o *options) file(key string) string { return o.files[key].Value }

// checkFiles lets a parameter file serve several kinds, but takes an idle file on the command line for a mistake.
func (o *options) checkFiles() error {
	chosen := kindNamed(o.kind.Value)
	for _, key := range slices.Sorted(maps.Keys(o.files)) {
		takes := func(k kind) bool { return slices.Contains(k.needs, key) || slices.Contains(k.uses, key) }
		switch file := o.files[key]; {
		case file.Value == "" && slices.Contains(chosen.needs, key):
			return flow.Usagef("kind=%s needs %s=FILE, %s", chosen.name, key, file.Help)
		case file.Source() == flow.FromCommandLine && !takes(chosen):
			return file.Errorf("kind=%s does not use it; give kind=%s", chosen.name, strings.Join(kindNames(takes), " or "))
		}
	}
	return nil
}

func (o *options) checkValues() error {
	const mostWindows, mostPlaces = 6, 8
	for _, ends := range [][2]*flow.Param[float64]{{o.tmin, o.tmax}, {o.qmin, o.qmax}, {o.amin, o.amax}} {
		if low, high := ends[0], ends[1]; low.Given() && high.Given() && low.Value >= high.Value {
			return high.Errorf("must be above %s=%g", low.Name, low.Value)
		}
	}
	windows, traces := o.windows.Value, o.traces.Value
	for i := 0; i < len(windows); i += 2 {
		if i+1 == len(windows) || windows[i] >= windows[i+1] || i >= 2*mostWindows {
			return o.windows.Errorf("must be up to %d pairs of a start and a later end", mostWindows)
		}
	}
	switch isReport := o.kind.Value == "report"; {
	case len(traces) > 0 && (len(traces) != 2 || traces[0] > traces[1]):
		return o.traces.Errorf("must be the first trace and the last")
	case len(o.at.Value) > mostPlaces:
		return o.at.Errorf("a picture has room for %d places", mostPlaces)
	case o.iline.Given() && o.xline.Given():
		return o.xline.Errorf("give either iline= or xline=")
	case o.format.Source() == flow.FromCommandLine && isReport != (o.format.Value == "html"):
		return o.format.Errorf("kind=report, and no other, is written as html")
	}
	return nil
}

// size returns the largest that the picture will be.
func (o *options) size() (width, height int) {
	return max(o.width.Value, plot.SectionWidth), max(o.height.Value, plot.SectionHeight)
}

func (o *options) display() plot.Display {
	return plot.Display{
		Style: plot.Style(o.style.Value), Clip: o.clip.Value, Percentile: o.perc.Value, TPow: o.tpow.Value,
		Feet: o.units.Value == "ft", Top: o.tmin.Value, Base: o.tmax.Value, QMin: o.qmin.Value, QMax: o.qmax.Value,
	}
}
