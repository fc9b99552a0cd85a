// Package drift estimates Q at a well, after Haase and Stewart, "Q-factor estimation
// from borehole seismic data: Ross Lake, Saskatchewan".
//
// Attenuation makes low frequencies travel slowly, so check shots fall behind the
// integrated sonic. [Fit] turns that drift into 1/Q by formula, [Model.Match] by
// modelling, and [Tie] finds 1/Q from the trace at the well in place of check shots.
package drift
