// Package arrival measures Q from events that stand apart and can be followed from
// trace to trace: the direct wave down a well ([VSP]), and reflections across a
// gather ([Gather]).
//
// Both take the same steps. They pick the events, measure the loss t* of each
// arrival against the others, trace rays to learn how long each spent in each
// layer, and fit t* = constant + sum of time / Q to all arrivals at once.
package arrival
