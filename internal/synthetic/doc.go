// Package synthetic models seismic traces whose attenuation is known.
//
// A [Recorder] holds a source wavelet and a time sampling, and records separate
// arrivals or a whole reflectivity series through the constant-Q earth filter.
// An [Earth] is a layered line or volume with a low-Q lens. Random numbers come
// from a [Seed] and a trace's number, so that a trace is the same whichever thread
// or shard makes it.
package synthetic
