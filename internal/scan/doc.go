// Package scan finds effective Q by trial, after Wang, Liu, Zhang and Zhao,
// "Building a heterogeneous Q model: an approach using surface reflection data".
//
// At one place, each time window is split into signal and noise (separate.go) and
// compensated with every trial value of 1/Q (trial.go). A rule scores the trials
// (flat.go, bandwidth.go) below any coherent noise (floor.go), and the picks of all
// windows are chosen together, within the limits on interval Q (joint.go).
//
// [Stack] compensates the spectra of stacked traces. [Panels] takes sections that
// were compensated and migrated, one for each trial.
package scan
