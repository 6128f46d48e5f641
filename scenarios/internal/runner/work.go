package runner

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/shopsim/shopsim/scenarios/internal/store"
	"github.com/shopsim/shopsim/sim"
)

// block is a stretch of a cell's runs, counted from 0.
type block struct {
	cell       *Cell
	first, end int
}

// blockGroup is the blocks that share a plan. A policy without one has a group for each block.
type blockGroup []block

// groupBlocks lists all of a study's work. The list depends on the study alone, not on the workers
// or on what is stored, so that all shards agree on it.
func groupBlocks(cells []Cell) []blockGroup {
	// Cells with one key are one piece of work, as long as the longest of them.
	longest := map[store.Key]*Cell{}
	for i := range cells {
		if c, known := &cells[i], longest[cells[i].runs]; known == nil || c.runCount() > known.runCount() {
			longest[c.runs] = c
		}
	}
	var all []blockGroup
	position := map[store.Key]int{}
	for i := range cells {
		c := &cells[i]
		if longest[c.runs] != c {
			continue
		}
		blocks := split(c, len(longest))
		key, shared := c.sharedPlan()
		if !shared && !c.random {
			all = append(all, blocks) // its first run may well stand for all
		} else if !shared {
			for b := range blocks {
				all = append(all, blocks[b:b+1])
			}
		} else if at, seen := position[key]; seen {
			all[at] = append(all[at], blocks...)
		} else {
			position[key], all = len(all), append(all, blocks)
		}
	}
	return all
}

const operationsInBlock, bytesInBlock, fewestBlocks = 500_000, 1 << 20, 256

// split cuts a cell into blocks of some tens of milliseconds of plain dispatching, or smaller
// ones if that is what it takes to keep many workers busy.
func split(c *Cell, cells int) []block {
	replications := c.runCount()
	size := max(1, min(
		operationsInBlock/max(1, c.Instance.Size()),
		bytesInBlock/c.plans/outcomeSize(c.Instance.Shop), // the tables hold a block of each plan at once
		(replications*cells+fewestBlocks-1)/fewestBlocks,
	))
	var blocks []block
	for first := 0; first < replications; first += size {
		blocks = append(blocks, block{c, first, min(first+size, replications)})
	}
	return blocks
}

func (g blockGroup) runs() int {
	runs := 0
	for _, b := range g {
		runs += b.end - b.first
	}
	return runs
}

// plans returns how many stages of planning the group needs.
func (g blockGroup) plans() int {
	stages := map[store.Key]bool{}
	for _, b := range g {
		if _, plans := b.cell.Policy.Policy.(sim.Planner); plans {
			stages[b.cell.plan] = true
		}
		if _, hedges := b.cell.Policy.Policy.(sim.Hedger); hedges {
			stages[b.cell.hedge] = true
		}
	}
	return len(stages)
}

// Share is one of several parts of a study's work, counted from 0.
type Share struct{ Index, Of int }

// of returns the share's groups. What a policy costs is not known in advance, so each share gets
// an equal part of each: they are dealt out by policy and size, back and forth.
func (s Share) of(all []blockGroup) []blockGroup {
	if s.Of == 1 {
		return all
	}
	sizes, order := make([]int, len(all)), make([]int, len(all))
	for i, g := range all {
		sizes[i], order[i] = g.runs()*g[0].cell.Instance.Size(), i
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(all[a][0].cell.Policy.Label, all[b][0].cell.Policy.Label), cmp.Compare(sizes[b], sizes[a]))
	})
	var own []blockGroup
	for turn, i := range order {
		seat := turn % s.Of
		if turn/s.Of%2 == 1 {
			seat = s.Of - 1 - seat
		}
		if seat == s.Index {
			own = append(own, all[i])
		}
	}
	return own
}

// missing returns the parts of a group that are not stored.
func (g blockGroup) missing(s *store.Store) blockGroup {
	var missing blockGroup
	var pieces []store.Piece
	for i, b := range g {
		if i == 0 || b.cell != g[i-1].cell {
			pieces = s.Pieces(b.cell.runs)
			if !b.cell.random && s.Pieces(b.cell.onlyRunKey()) != nil {
				pieces = []store.Piece{{End: b.cell.runCount()}}
			}
		}
		for _, gap := range store.Missing(pieces, b.first, b.end) {
			missing = append(missing, block{b.cell, gap[0], gap[1]})
		}
	}
	return missing
}

// step is something for a worker to do.
type step func() error

// steps puts the work in order. Groups are taken a few at a time, plans first, so that workers
// seldom wait for each other's plans and few plans are in memory at once.
func (r *Runner) steps(ctx context.Context, work []blockGroup, workers int) iter.Seq[step] {
	type lazy = func() (*prepared, error)
	planner := planner{r.store, r.counted}
	ahead := func(plan lazy) step {
		return func() error {
			_, _ = plan() // the blocks that need it report its error
			return nil
		}
	}
	return func(yield func(step) bool) {
		for batch := range slices.Chunk(work, 4*workers) {
			var plans, hedges, blocks []step
			for _, g := range batch {
				base := once(r.spare, func() (*prepared, error) { return planner.plan(ctx, g[0].cell) })
				plans = append(plans, ahead(base))
				finals, probes := map[store.Key]lazy{}, map[*Cell]func() (bool, error){}
				for _, b := range g {
					final := finals[b.cell.hedge]
					if final == nil {
						final = once(r.spare, func() (*prepared, error) {
							plan, err := base()
							if err != nil {
								return nil, err
							}
							return planner.hedge(ctx, b.cell, plan)
						})
						finals[b.cell.hedge], hedges = final, append(hedges, ahead(final))
					}
					certain := probes[b.cell]
					if certain == nil {
						certain = once(r.spare, func() (bool, error) { return r.simulateOnce(ctx, b.cell, final) })
						probes[b.cell] = certain
					}
					blocks = append(blocks, func() error { return r.simulate(ctx, b, final, certain) })
				}
			}
			for _, s := range slices.Concat(plans, hedges, blocks) {
				if !yield(s) {
					return
				}
			}
		}
	}
}

// interleave orders groups so that each part of the run has its share of every policy and
// point, which makes the time left predictable.
func interleave(work []blockGroup) {
	slices.SortStableFunc(work, func(a, b blockGroup) int {
		return cmp.Compare(a[0].cell.Instance.Seed, b[0].cell.Instance.Seed)
	})
}
