// Package imaging moves prestack traces by Kirchhoff sums: to a deeper [Datum], or
// onto a time [Image].
//
// A [Migrator] does prestack time migration with de-absorption after Wang, Liu,
// Zhang and Zhao, "Building a heterogeneous Q model: an approach using surface
// reflection data". Their eq. 9 compensates the whole travel time by the effective
// Q of the image point, at the price of a frequency sum for each point and trace.
// Here each trace is compensated for a few values of Q (ladder.go, bank.go), and each image
// point interpolates between the two that bracket its own (kernel.go).
package imaging
