// Package floorsearch is the general optimizer. It improves a [List] of priorities and choices by simulated
// annealing, and prices each change by running the floor. So it allows for every feature that the floor has.
//
//  1. Make a list of some controller's run.
//  2. Change it a little. Most changes let an operation that queued on the way to a costly delivery pass the one
//     before it. Others shift a job, choose other units, or delay work that holds inventory.
//  3. Run the list in each future, and give up as soon as it is clearly worse.
//  4. Keep the change by the Metropolis rule. Temperatures follow the cost that a change for the worse usually adds.
//
// A list in which every operation is awaited is a sequence for each unit. So any schedule without needless idle time is a list.
package floorsearch
