package given

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/planning/heap"
)

// predecessors returns, by step, those that its route makes it wait for.
func (c *compiler) predecessors() [][]int {
	before := make([][]int, len(c.nodes))
	var lastSteps func(list, jobs []int) []int
	lastSteps = func(list, jobs []int) []int {
		for _, j := range jobs {
			if c.first[j+1] > c.first[j] {
				list = append(list, c.first[j+1]-1)
			} else {
				list = lastSteps(list, c.shop.Jobs[j].After)
			}
		}
		return list
	}
	for op, n := range c.nodes {
		if n.step > 0 {
			before[op] = []int{op - 1}
		} else {
			before[op] = lastSteps(nil, c.shop.Jobs[n.job].After)
		}
	}
	return before
}

// sortTopologically lists the steps so that each comes after its predecessors, and otherwise the least first. It
// leaves out those that wait for a cycle.
func sortTopologically(before [][]int, compare func(a, b int) int) (order []int) {
	after, waitsFor := make([][]int, len(before)), make([]int, len(before))
	ready := heap.Heap[int]{Compare: compare}
	for op, list := range before {
		for _, earlier := range list {
			after[earlier] = append(after[earlier], op)
		}
		if waitsFor[op] = len(list); len(list) == 0 {
			ready.Add(op)
		}
	}
	for len(ready.Items) > 0 {
		op := ready.Take()
		order = append(order, op)
		for _, later := range after[op] {
			if waitsFor[later]--; waitsFor[later] == 0 {
				ready.Add(later)
			}
		}
	}
	return order
}

// order lists the steps by their starts. Among those that start together, each comes after its predecessors.
func (c *compiler) order() []int {
	start := func(op int) models.Time {
		if c.nodes[op].list == none {
			return -models.Never // it holds nothing up but its own job
		}
		return c.nodes[op].booking.Start
	}
	byStart := func(a, b int) int { return cmp.Compare(start(a), start(b)) }
	order := sortTopologically(c.predecessors(), func(a, b int) int { return cmp.Or(byStart(a, b), c.nodes[a].listed-c.nodes[b].listed, a-b) })
	slices.SortStableFunc(order, byStart)
	return order
}

// checkDeadlock returns an error that names the rows of a cycle, if the lists and the routes together have one.
func (c *compiler) checkDeadlock(lists [][]int) error {
	before := c.predecessors()
	for _, list := range lists {
		for i := 1; i < len(list); i++ {
			before[list[i]] = append(before[list[i]], list[i-1])
		}
	}
	stuck := slices.Repeat([]bool{true}, len(c.nodes))
	for _, op := range sortTopologically(before, cmp.Compare[int]) {
		stuck[op] = false
	}
	op := slices.Index(stuck, true)
	if op < 0 {
		return nil
	}
	var path []int
	visited := map[int]int{}
	for ; visited[op] == 0; op = before[op][slices.IndexFunc(before[op], func(earlier int) bool { return stuck[earlier] })] {
		path = append(path, op)
		visited[op] = len(path)
	}
	return c.describeCycle(slices.DeleteFunc(path[visited[op]-1:], func(op int) bool { return c.nodes[op].list == none }))
}

// describeCycle begins with the mistake that every cycle has: a step that starts before one that its route puts first.
func (c *compiler) describeCycle(cycle []int) error {
	const mostNamed = 6
	at := func(i int) *node { return &c.nodes[cycle[i%len(cycle)]] }
	first := 0
	for first < len(cycle) && at(first).booking.Start >= at(first+1).booking.Start {
		first++
	}
	var chain []string
	for i := 1; i < min(len(cycle), mostNamed); i++ {
		chain = append(chain, fmt.Sprintf("%s (%s)", c.describe(at(first+i)), at(first+i).booking.Origin))
	}
	if more := len(cycle) - mostNamed; more > 0 {
		chain = append(chain, fmt.Sprint(more, " more in turn"))
	}
	return fmt.Errorf(`%s: this order would deadlock: %s starts before a step that it needs. It waits for %s, which waits for it; correct the starts, or set follow = "priority"`,
		at(first).booking.Origin, c.describe(at(first)), strings.Join(chain, ", which waits for "))
}
