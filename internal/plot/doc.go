// Package plot draws seismic sections, Q, spectra and the evidence behind estimates.
//
// Traces stream into a [Section], which holds no more than a picture can show. Each kind of picture is a
// function that returns a [Figure], and a figure writes itself as PNG or SVG.
//
// Canvases, fonts, clipping and colour interpolation are gonum/plot's. The frames are drawn here, because
// images must fill them pixel for pixel and side-by-side panels must share one time axis exactly.
package plot
