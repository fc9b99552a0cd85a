package estimate

import "math"

// DefaultWindow is the length, in seconds, of the sliding windows on a trace of
// n samples. A quarter of a second holds several periods of a seismic wavelet
// and still resolves a thick bed. Short records, radar and ultrasound among
// them, are cut by their own length instead.
func DefaultWindow(n int, dt float64) float64 {
	const (
		seismic      = 0.256
		perTrace     = 6
		fewest, most = 32, 1024 // samples
	)
	samples := max(fewest, min(math.Round(seismic/dt), float64(n/perTrace), most))
	return 2 * math.Floor(samples/2) * dt
}

// Slide returns the windows of a length that fit between two times and overlap
// by half. They start at whole steps from origin, so that ensembles agree.
func Slide(origin, from, to, length, dt float64) []Window {
	const slack = 1e-6 // of a step, for rounding
	step := max(1, math.Round(length/dt/2)) * dt
	var windows []Window
	for k := math.Ceil((from-origin)/step - slack); origin+(k+2-slack)*step <= to; k++ {
		windows = append(windows, Window{origin + k*step, origin + (k+2)*step})
	}
	return windows
}
