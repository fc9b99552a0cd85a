// Package estimate measures Q from the way that the spectra of reflection data
// change with time.
//
// An [Ensemble] of neighbouring traces is cut into windows. A [Problem] holds
// both, and gives each [Method] what they all need: the windows' mean power
// spectra, and the noise and usable band found in them. A method is one file
// that registers itself, and returns a row for each interval between windows.
//
// The default method's likelihood is in ml_fit.go, and the search for noise and band
// is that same fit. [Dips], [Lateral] and [Mask] work around any method.
package estimate

//go:generate go run -C ../../tools/asm ./estimate -out ../../internal/estimate/kernel_amd64.s -stubs ../../internal/estimate/kernel_stubs_amd64.go -pkg estimate
