// Package place says where a trace lies, and interpolates between the places at
// which something (Q, velocity, a cut-off) is known: linearly along a line or on
// triangles, and constant beyond them.
package place
