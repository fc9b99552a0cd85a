// Package attribute computes what Walls and Taner, "Seismic attenuation for
// reservoir characterization", derive from stacked traces: the Gabor-Morlet
// decomposition, dips, smoothing along the beds, and anomalous absorption.
//
// Nothing here knows the shape of a survey. A caller hands over a trace and
// whichever neighbours it has, so lines, volumes and ragged edges are alike.
package attribute

//go:generate go run -C ../../tools/asm ./attribute -out ../../internal/attribute/kernel_amd64.s -stubs ../../internal/attribute/kernel_stubs_amd64.go -pkg attribute
