// Package welllog reads well logs and check shots, and puts them on one scale of
// depth and time.
//
// [ParseLAS] and [ParseShots] take files as they come. [NewLog] picks the sonic and
// density curves, and [Join] makes a [Well] of a log and its check shots. From there
// on, depths are metres along the log and times are one-way vertical seconds.
package welllog
