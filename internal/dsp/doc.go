// Package dsp holds the signal processing that is not particular to Q.
//
// Functions that take a dst slice reuse it when it is large enough, and return
// the result, so that loops need not allocate.
package dsp
