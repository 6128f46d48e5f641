// Package window optimizes the next few hundred operations of a graph, for their mean cost over
// sampled futures. All futures are timed at once, by [lanes].
//
//  1. Admit operations in the order in which some schedule starts them, until the window is full.
//  2. Read from the rest of that schedule what a delay of each unit, or of each job, would cost later.
//  3. Sample each operation's time, and put all times on a 32-bit clock. Hours that all units share are cut out of it,
//     and so are long gaps before distant times.
//  4. Anneal the order, and the unit of each operation. A move that the first 16 futures speak against
//     is not priced in the others.
//
// A controller does this as the shop runs. [Roll] does it along a whole schedule, fixing a part of
// the window each time, as in rolling-horizon decomposition.
package window
