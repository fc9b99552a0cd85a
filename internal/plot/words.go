package plot

import (
	"fmt"
	"math"
	"strings"
	"text/tabwriter"

	"suq/internal/bandwidth"
)

const noSpectrum = "Too few live samples for a spectrum"

// Traces counts traces in words.
func Traces(n int) string {
	if n == 1 {
		return "1 trace"
	}
	return fmt.Sprintf("%d traces", n)
}

// Interval gives a sample interval with its unit.
func Interval(dt float64) string {
	size, unit := timeUnit(dt)
	return fmt.Sprintf("%.4g %s", dt/size, unit)
}

// WindowName gives a window's times with their unit.
func WindowName(w bandwidth.Window) string { return TimeRange(w.T1, w.T2) }

// TimeRange gives two times with their unit.
func TimeRange(t1, t2 float64) string {
	size, unit := timeUnit(max(math.Abs(t1), math.Abs(t2)))
	return fmt.Sprintf("%.4g–%.4g %s", t1/size, t2/size, unit)
}

// BandName gives a band's frequencies with their unit.
func BandName(b bandwidth.Band) string {
	if math.IsNaN(b.High) {
		return "no data"
	}
	size, unit := frequencyUnit(b.High)
	decimals := frequencyDecimals(b.High / size)
	return fmt.Sprintf("%.*f–%.*f %s", decimals, b.Low/size, decimals, b.High/size, unit)
}

func frequencyDecimals(highest float64) int {
	if highest < 10 {
		return 2
	}
	return 0
}

// CentroidName gives the mean frequency of the band's power, before and after if there is a comparison.
func CentroidName(c bandwidth.Change) string {
	before, after := c.Bands()
	size, unit := frequencyUnit(after.High)
	decimals := frequencyDecimals(after.High / size)
	name := fmt.Sprintf("%.*f %s", decimals, after.Centroid/size, unit)
	if finite(before.Centroid) {
		return fmt.Sprintf("%.*f to %s", decimals, before.Centroid/size, name)
	}
	return name
}

// GainName gives the bandwidth gained with its sign and unit, or nothing if there is no comparison.
func GainName(c bandwidth.Change) string {
	if math.IsNaN(c.Gained()) {
		return ""
	}
	_, after := c.Bands()
	size, unit := frequencyUnit(after.High)
	return fmt.Sprintf("%+.*f %s", frequencyDecimals(after.High/size), c.Gained()/size, unit)
}

// BandNote tells a window's band, and what it gained.
func BandNote(c bandwidth.Change) string {
	before, after := c.Bands()
	if GainName(c) == "" {
		return BandName(after)
	}
	return fmt.Sprintf("%s before, %s after: %s", BandName(before), BandName(after), GainName(c))
}

// BandRule says how the bands were measured.
func BandRule(changes []bandwidth.Change) string {
	rule, checked := fmt.Sprintf("The band is within %g dB of the peak", changes[0].Level), 0
	for _, c := range changes {
		if c.After.Signal != nil {
			checked++
		}
	}
	const noise = ", and stops where noise is stronger than signal"
	switch checked {
	case len(changes):
		return rule + noise + "."
	case 0:
		return rule + ", and includes any noise."
	}
	return rule + noise + " in the windows where neighbouring traces are alike."
}

// BandTable lists each window's band and what it gained, as text in columns.
func BandTable(changes []bandwidth.Change) string {
	if len(changes) == 0 {
		return noSpectrum + ".\n"
	}
	var text strings.Builder
	columns := tabwriter.NewWriter(&text, 0, 0, 3, ' ', 0)
	if len(changes[0].Before.Power) > 0 {
		fmt.Fprintln(columns, "Window\tBefore\tAfter\tCentroid\tBandwidth gained")
	} else {
		fmt.Fprintln(columns, "Window\tBand\tCentroid")
	}
	for _, c := range changes {
		before, after := c.Bands()
		cells := []string{WindowName(c.After.Window), BandName(after), CentroidName(c)}
		if len(changes[0].Before.Power) > 0 {
			cells = []string{cells[0], BandName(before), cells[1], cells[2], GainName(c)}
		}
		fmt.Fprintln(columns, strings.Join(cells, "\t"))
	}
	columns.Flush()
	// Scripts read this too, in any locale.
	return strings.ReplaceAll(text.String(), "–", "-") + BandRule(changes) + "\n"
}
