package plot

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"suq/internal/bandwidth"
	"suq/internal/table"
)

var plain = Display{Positions: []string{"Trace"}, Style: Image, Percentile: 99}

// picture is a figure as it comes back from its PNG file.
type picture struct {
	image.Image
	frames map[*panel]vg.Rectangle
}

func render(t *testing.T, f *Figure) picture {
	t.Helper()
	frames := map[*panel]vg.Rectangle{}
	for _, p := range f.panels {
		p.add(func(s surface) { frames[p] = s.Rectangle })
	}
	file, err := f.PNG()
	if err != nil {
		t.Fatal(err)
	}
	img, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	return picture{img, frames}
}

// at returns the colour at shares of a frame's width and height, from its top left.
func (pic picture) at(p *panel, across, down float64) color.RGBA {
	frame := pic.frames[p]
	x, y := frame.Min.X+vg.Length(across)*frame.Size().X, frame.Max.Y-vg.Length(down)*frame.Size().Y
	return color.RGBAModel.Convert(pic.At(int(x), pic.Bounds().Dy()-1-int(y))).(color.RGBA)
}

func alike(a color.RGBA, b color.Color) bool {
	c := color.RGBAModel.Convert(b).(color.RGBA)
	gap := func(x, y uint8) uint8 { return max(x, y) - min(x, y) }
	return max(gap(a.R, c.R), gap(a.G, c.G), gap(a.B, c.B)) <= 8
}

// quartered gives g 20 traces that hold the four values: top left, top right, bottom left, bottom right.
func quartered[G Gatherer](g G, values ...float32) G {
	for i := range 20 {
		g.Add(numbered(append(constant(50, values[i/10]), constant(50, values[2+i/10])...), i))
	}
	return g
}

func section(values ...float32) *Section {
	return quartered(NewSection(100, 100, -inf, inf), values...)
}

func qSection(values ...float32) *QSection {
	return quartered(NewQSection(100, 100, -inf, inf), values...)
}

func TestTimeRunsDownwardAndPeaksAreBlackAtAnyScale(t *testing.T) {
	for _, a := range []float32{1e-30, 1, 1e30} {
		f := SectionFigure(section(a, 0, 0, -a), plain)
		f.Width, f.Height = 400, 300
		pic, p := render(t, f), f.panels[0]
		if !alike(pic.at(p, 0.25, 0.25), color.Black) || !alike(pic.at(p, 0.75, 0.75), color.White) ||
			!alike(pic.at(p, 0.75, 0.25), color.Gray{127}) {
			t.Errorf("amplitude %g is drawn wrongly", a)
		}
	}
}

func TestCompareUsesOneAmplitudeScale(t *testing.T) {
	f := CompareFigure(section(1, 1, 1, 1), section(2, 2, 2, 2), qSection(20, 200, 200, 200), plain)
	pic := render(t, f)
	if before, after := pic.at(f.panels[0], 0.5, 0.5), pic.at(f.panels[1], 0.5, 0.5); !alike(before, color.Gray{64}) || !alike(after, color.Black) {
		t.Errorf("before is %v and after is %v", before, after)
	}
	if low, high := pic.at(f.panels[2], 0.25, 0.25), pic.at(f.panels[2], 0.75, 0.75); low.G < 200 || high.G > 60 {
		t.Errorf("low Q is %v and high Q is %v", low, high)
	}
}

func TestQLiesUnderItsPlacesOnTheSection(t *testing.T) {
	q := NewQSection(100, 100, -inf, inf)
	for _, place := range [][2]int{{19, 200}, {6, 200}, {4, 20}, {2, 200}} { // backward, and unevenly
		q.Add(numbered(constant(100, float32(place[1])), place[0]))
	}
	f := QFigure(q, section(1, 1, 1, 1), Display{Positions: []string{"CDP"}})
	pic, p := render(t, f), f.panels[0]
	for across, want := range map[float64]float64{0.01: 200, 4.5 / 20: 20, 5.5 / 20: 2 / (1/20.0 + 1/200.0), 0.6: 200} {
		if got := pic.at(p, across, 0.5); !alike(got, p.bar.at(want, 0, 0)) {
			t.Errorf("%g of the way across is %v, not the colour of Q %g", across, got, want)
		}
	}
}

func TestWigglesFillPeaksOnly(t *testing.T) {
	s := NewSection(100, 100, -inf, inf)
	s.Add(numbered(append(constant(50, 1), constant(50, -1)...), 0))
	f := SectionFigure(s, Display{Positions: plain.Positions, Style: Auto, Clip: 1})
	pic, p := render(t, f), f.panels[0]
	if !alike(pic.at(p, 0.65, 0.25), ink) || !alike(pic.at(p, 0.35, 0.75), paper) || !alike(pic.at(p, 0.65, 0.75), paper) {
		t.Error("the fill is misplaced")
	}
}

func TestAnAnomalyIsColouredAndItsBackgroundClear(t *testing.T) {
	f := OverlayFigure(section(0, 0, 0, 0), section(0.1, -1, 0.1, 0.1), "Absorption", math.NaN(), math.NaN(), plain)
	pic, p := render(t, f), f.panels[0]
	if anomaly, rest := pic.at(p, 0.75, 0.25), pic.at(p, 0.25, 0.75); int(anomaly.R) < int(anomaly.B)+40 || rest.R != rest.B {
		t.Errorf("the anomaly is %v and the rest %v", anomaly, rest)
	}
}

func TestProfileShadesWhatIsKnown(t *testing.T) {
	nan := math.NaN()
	f := ProfileFigure([]Profile{{Layers: []Layer{
		{0, 1, Estimate{100, 50, 200, table.OK}, nan, nan},
		{1, 2, Estimate{400, 100, nan, table.Bound}, nan, nan},
		{2, 3, Estimate{nan, nan, nan, table.Bound}, nan, nan},
	}}}, Display{QMin: 10, QMax: 1000})
	pic, p := render(t, f), f.panels[0]
	for _, c := range []struct {
		q, time float64
		want    color.Color
	}{{44, 0.4, paper}, {56, 0.4, sky}, {100, 0.2, blue}, {180, 0.4, sky}, {220, 0.4, paper}, {90, 1.4, paper}, {900, 1.4, sand}, {90, 2.4, mist}} {
		if got := pic.at(p, math.Log10(c.q/10)/2, (c.time+0.06)/3.12); !alike(got, c.want) {
			t.Errorf("Q %g at %g s is %v, want %v", c.q, c.time, got, c.want)
		}
	}
}

func TestScanIsBrightestAtTheBestScore(t *testing.T) {
	w := ScanWindow{T2: 1, InvQ: []float64{0, 0.01, 0.02, 0.03, 0.04}, Score: []float64{0, 9, 3, 2, 1}, Pick: math.NaN()}
	f := ScanFigure([]Scan{{Windows: []ScanWindow{w}}}, nil, plain)
	pic, p := render(t, f), f.panels[0]
	if best, other := pic.at(p, 0.75, 0.5), pic.at(p, 0.25, 0.5); best.G < 200 || other.G > 60 {
		t.Errorf("Q 100 is %v and Q 33 is %v", best, other)
	}
	if ticks := p.x.ticks(5); !slices.Contains(ticks, tick{0.01, "100"}) || !slices.Contains(ticks, tick{0, "∞"}) {
		t.Errorf("the ticks are %v", ticks)
	}
}

func TestColourMapsBrightenSteadily(t *testing.T) {
	for _, colours := range []ramp{ocean(), ember(), frost(), greys()} {
		for i := 2; i < len(colours); i++ {
			if color.GrayModel.Convert(colours[i]).(color.Gray).Y <= color.GrayModel.Convert(colours[i-2]).(color.Gray).Y {
				t.Errorf("%v is no lighter than %v", colours[i], colours[i-2])
			}
		}
	}
}

// svgText returns the lettering of a figure's SVG file, which must be well formed and hold only numbers.
func svgText(t *testing.T, f *Figure) string {
	t.Helper()
	file, err := f.SVG()
	if err != nil {
		t.Fatal(err)
	}
	var words []string
	for decoder := xml.NewDecoder(bytes.NewReader(file)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return strings.Join(words, "|")
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.CharData:
			words = append(words, string(token))
		case xml.StartElement:
			for _, a := range token.Attr {
				if a.Name.Local != "href" && (strings.Contains(a.Value, "NaN") || strings.Contains(a.Value, "Inf")) {
					t.Errorf("%s has %s=%.80q", token.Name.Local, a.Name.Local, a.Value)
				}
			}
		}
	}
}

func TestATitleStaysTextInSVG(t *testing.T) {
	f := SectionFigure(section(1, 0, 0, 1), plain)
	f.Title = "</text><b>R&D\x01 \"31\""
	if text := svgText(t, f); !strings.Contains(text, `|</text><b>R&D  "31"|`) || !strings.Contains(text, "|Time (s)|") {
		t.Errorf("the lettering is %q", text)
	}
}

func TestFiguresOfNextToNothing(t *testing.T) {
	nan, one := math.NaN(), []float64{1}
	dot, blank := NewSection(10, 10, -inf, inf), NewQSection(10, 10, -inf, inf)
	dot.Add(numbered([]float32{0}, 0))
	blank.Add(numbered([]float32{0}, 0))
	none, silent := Estimate{nan, nan, nan, table.Dead}, numbered([]float32{0}, 0)
	for name, f := range map[string]*Figure{
		"section":    SectionFigure(dot, plain),
		"wiggles":    SectionFigure(dot, Display{Positions: plain.Positions, Style: Wiggle}),
		"q":          QFigure(blank, nil, plain),
		"compare":    CompareFigure(dot, dot, blank, plain),
		"overlay":    OverlayFigure(dot, dot, "", nan, nan, plain),
		"spectra":    SpectraFigure([]bandwidth.Change{{Level: 20}}, 0),
		"no spectra": SpectraFigure(nil, 0),
		"fit":        FitFigure(Fit{T1: nan, T2: nan, FMin: nan, FMax: nan, Estimate: none}, 0),
		"profile":    ProfileFigure([]Profile{{Layers: []Layer{{1, 1, none, nan, nan}}}}, plain),
		"scan":       ScanFigure([]Scan{{Windows: []ScanWindow{{InvQ: one, Score: one, Pick: nan}}}}, []TrialPanel{{0, dot}}, plain),
		"regression": RegressionFigure(Regression{Velocity: one, Q: []Estimate{{Q: 1}}, Alpha: 1}, plain),
		"drift":      DriftFigure([]Stretch{{one, one, []float64{nan}}}, nil, plain),
		"tie":        TieFigure(silent, silent, silent, plain),
	} {
		t.Run(name, func(t *testing.T) {
			f.Width, f.Height = 640, 300
			if text := svgText(t, f); strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
				t.Errorf("the lettering is %q", text)
			}
		})
	}
}
