// Package optimize improves schedules of a graph: by moves, by simulated annealing over them,
// by crossover and by enumeration.
//
// An order lists all operations so that each comes after those that it waits for. Any such order
// is a schedule, so no move can make a cycle. A solution is an order and a pool for each operation.
// A critical path is a chain of operations, each of which
// starts as the one before it ends. A block is a stretch of such a path on one unit.
package optimize
