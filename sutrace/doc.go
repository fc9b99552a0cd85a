// Package sutrace reads and writes seismic traces as Seismic Unix (SU) and SEG-Y streams.
//
// A [Reader] recognises the format and byte order from the content, so it works
// on a pipe. Traces move in a [Block] of many, whose storage is reused: nothing is
// allocated for each trace. A [Writer] given the reader's [Format] reproduces
// every header byte.
//
// Header words go by their SU names; see [Word].
package sutrace
