// Package evidence reads the tables in which the other programs leave the grounds for their estimates, and
// arranges them for package plot.
package evidence
