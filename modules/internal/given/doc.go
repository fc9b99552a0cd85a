// Package given declares the parameters that several programs share, so that each
// takes Q, velocities and cut-offs, and writes estimates, in the same way.
//
// Declare before the program runs; open once stdin is open, with its first traces.
package given
