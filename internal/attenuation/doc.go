// Package attenuation holds the constant-Q earth filter and its stabilised inverse.
//
// Loss is measured by t*, the integral of dt/Q along a path, in seconds. A delay
// is written exp(-2 pi i f t).
package attenuation
