package welllog

import "strings"

// Foot is the international foot, in metres.
const Foot = 0.3048

var lengths = map[string]float64{
	"m": 1, "meter": 1, "meters": 1, "metre": 1, "metres": 1, "km": 1000, "cm": 0.01, "mm": 0.001,
	"f": Foot, "ft": Foot, "foot": Foot, "feet": Foot, "kft": 1000 * Foot, "kf": 1000 * Foot, "1in": Foot / 120, // written .1IN
}

var durations = map[string]float64{
	"s": 1, "sec": 1, "secs": 1, "second": 1, "seconds": 1,
	"ms": 1e-3, "msec": 1e-3, "millisecond": 1e-3, "milliseconds": 1e-3,
	"us": 1e-6, "usec": 1e-6, "microsec": 1e-6, "microsecond": 1e-6, "microseconds": 1e-6,
}

var unitSpelling = strings.NewReplacer("\u00b5", "u", "\u03bc", "u", "_", "/", " ", "", ".", "", "(", "", ")", "", "[", "", "]", "")

func plainUnit(unit string) string { return unitSpelling.Replace(strings.ToLower(unit)) }

// metres returns the length of a unit, or zero if it is none.
func metres(unit string) float64 { return lengths[plainUnit(unit)] }

// slownessFrom returns the conversion to s/m from a unit of slowness or of
// velocity, or nil if it is neither.
func slownessFrom(unit string) func(float64) float64 {
	unit = plainUnit(unit)
	if long, ok := map[string]string{
		"uspf": "us/f", "usf": "us/f", "usft": "us/f", "uspm": "us/m", "usm": "us/m", "mps": "m/s", "fps": "f/s",
	}[unit]; ok {
		unit = long
	}
	above, below, _ := strings.Cut(unit, "/")
	if time, length := durations[above], lengths[below]; time*length > 0 {
		return func(x float64) float64 { return x * time / length }
	}
	if length, time := lengths[above], durations[below]; time*length > 0 {
		return func(x float64) float64 { return time / (x * length) }
	}
	return nil
}
