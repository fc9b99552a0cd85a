package report

import (
	"bytes"
	"encoding/json"
	"image/color"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"suq/internal/bandwidth"
	"suq/internal/plot"
)

// markup is what a header or a file's name may hold.
const markup = `</title></pre></td><script>document.title = "changed"</script><img src="other.png"> R&D "31"`

// sample is a report whose section is white before and black after, and whose band grows from 20 to 40 Hz wide.
func sample(t *testing.T) []byte {
	flat := func(v float32) *plot.Section {
		s := plot.NewSection(10, 10, math.Inf(-1), math.Inf(1))
		s.Add(plot.Trace{Data: []float32{v, v}, Dt: 1, Positions: []float64{1}})
		return s
	}
	spectrum := func(power ...float64) bandwidth.Spectrum {
		return bandwidth.Spectrum{Window: bandwidth.Window{T1: 1, T2: 2}, Df: 10, Power: power}
	}
	r := Report{
		Title: markup, Subtitle: markup, Parameters: []Parameter{{markup, markup}}, Documents: []Document{{markup, markup}},
		Changes: []bandwidth.Change{{Before: spectrum(0, 1, 1, 1, 0, 0, 0), After: spectrum(0, 1, 1, 1, 1, 1, 0), Level: 20}},
	}
	r.Before, r.After = plot.SliderFigures(flat(-1), flat(1), plot.Display{Positions: []string{"Trace"}, Style: plot.Image, Clip: 1})
	r.Spectra = plot.SpectraFigure(r.Changes, 0)
	page, err := r.HTML()
	if err != nil {
		t.Fatal(err)
	}
	return page
}

func TestPageHoldsTheGainAndNoMarkupOfTheUsers(t *testing.T) {
	page := string(sample(t))
	if !strings.Contains(page, "<td>10–50 Hz</td>") || !strings.Contains(page, "20 Hz</strong>") {
		t.Error("the page lacks the band or its gain")
	}
	if strings.Count(page, "<script") != 1 || strings.Count(page, "<img") != 3 {
		t.Error("text became markup")
	}
}

func TestInChromium(t *testing.T) {
	b, path := newBrowser(t), filepath.Join(t.TempDir(), "report.html")
	b.must(os.WriteFile(path, sample(t), 0o666))
	b.open(path)

	var texts []string
	b.eval(`[document.title, ...[...document.querySelectorAll("h1, header p, h3, pre, #parameters td")].map(e => e.textContent)]`, &texts)
	if !slices.Equal(texts, slices.Repeat([]string{markup}, 6)) {
		t.Errorf("the user's text is shown as %q", texts)
	}
	var widths []int
	if b.eval(`[...document.images].map(i => i.naturalWidth)`, &widths); len(widths) != 3 || slices.Min(widths) < 600 {
		t.Errorf("the pictures are %v wide", widths)
	}

	var frame struct{ X, Y, Width, Height float64 }
	b.eval(`wipe.scrollIntoView(), wipe.getBoundingClientRect().toJSON()`, &frame)
	y := frame.Y + frame.Height/2
	expect := func(when, want string) {
		var shot struct{ Data []byte }
		b.call("Page.captureScreenshot", object{}, &shot)
		screen, err := png.Decode(bytes.NewReader(shot.Data))
		b.must(err)
		var got []string
		for _, share := range []float64{0.15, 0.4, 0.6, 0.85} {
			grey := color.GrayModel.Convert(screen.At(int(frame.X+share*frame.Width), int(y))).(color.Gray)
			got = append(got, map[bool]string{true: "before", false: "after"}[grey.Y > 128])
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s the section shows %v, want %s", when, got, want)
		}
	}
	expect("at first", "before before after after")
	for _, step := range []struct {
		event string
		share float64
	}{{"mousePressed", 0.5}, {"mouseMoved", 0.75}, {"mouseReleased", 0.75}} {
		b.call("Input.dispatchMouseEvent", object{"type": step.event, "x": frame.X + step.share*frame.Width, "y": y, "button": "left", "buttons": 1}, nil)
	}
	expect("after a drag", "before before before after")
	b.eval(`slider.focus({preventScroll: true}), true`, new(bool))
	b.call("Input.dispatchKeyEvent", object{"type": "keyDown", "key": "Home", "windowsVirtualKeyCode": 36}, nil)
	expect("after the Home key", "after after after after")

	requests := 0
	for _, event := range b.events {
		switch event.Method {
		case "Log.entryAdded", "Runtime.exceptionThrown":
			t.Errorf("the browser complains: %.300s", event.Params)
		case "Network.requestWillBeSent":
			var sent struct{ Request struct{ URL string } }
			b.must(json.Unmarshal(event.Params, &sent))
			if !strings.HasPrefix(sent.Request.URL, "data:") {
				requests++
			}
		}
	}
	if requests != 1 {
		t.Errorf("%d requests were made; want one, for the page itself", requests)
	}
}
