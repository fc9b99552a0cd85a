// Package attenuation holds the constant-Q earth filter and its stabilised inverse.
//
// A path's loss is t*, the integral of dt/Q along it, in seconds. A delay is written
// exp(-2 pi i f t).
//
// The inverse depends on t* alone, so one [Bank] of short filters serves every trace,
// whatever its Q. A [Filter] takes a trace 64 samples at a time. It finds the cell of
// the bank that covers their range of t*, in which each filter weight is a polynomial
// in t*. A filter has a short core and a long, smooth tail that falls as one over
// time squared; the tail costs only a few taps, on smoothed copies of the trace.
package attenuation
