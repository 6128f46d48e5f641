// Package sim runs a shop: a [Floor] makes time pass, and a [Controller] made by a [Policy]
// decides what starts when.
//
// The floor owns the loop and all that is yet to happen. A controller sees only a [State], which
// holds what is known so far, so no policy can see the future by accident. Policies that try
// schedules out run floors of their own, from the start or from a copy of a State.
//
// The core is four files: floor.go has the loop, path.go the way of an operation, choices.go the
// round in which units choose, and points.go the points at which the features of a shop are asked.
// Each feature has a file of its own.
//
// docs/background/simulation.md gives the rules that the floor follows.
package sim
