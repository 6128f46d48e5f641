package runner

import (
	"context"
	"fmt"
	"slices"

	"github.com/shopsim/shopsim/scenarios/internal/store"
)

// storedRuns reads back the replications of one policy on one instance at one point. It has a
// reader for each plan.
type storedRuns []cellReader

type cellReader struct {
	store  *store.Store
	cell   *Cell
	pieces []store.Piece
	// certain says that the first run stands for all.
	certain bool

	// The piece that is being read, and its content if that is in memory.
	position int
	content  []byte
}

func (r *Runner) storedRuns(cells []Cell) storedRuns {
	stored := make(storedRuns, len(cells))
	for i := range cells {
		reader := cellReader{store: r.store, cell: &cells[i], pieces: r.store.Pieces(cells[i].onlyRunKey())}
		if reader.certain = reader.pieces != nil; !reader.certain {
			reader.pieces = r.store.Pieces(cells[i].runs)
		}
		stored[i] = reader
	}
	return stored
}

// certain reports whether nothing is random once the plans are made.
func (s storedRuns) certain() bool {
	return !slices.ContainsFunc(s, func(r cellReader) bool { return !r.certain })
}

// each visits so many bytes of the first replications' outcomes, in order.
func (s storedRuns) each(ctx context.Context, replications, offset, size int, visit func(replication int, part outcome)) error {
	for i := range s {
		s[i].position, s[i].content = 0, s[i].content[:0]
	}
	for replication := range replications {
		part, err := s.at(replication, offset, size)
		if err != nil {
			return err
		} else if err := ctx.Err(); err != nil {
			return err
		}
		visit(replication, part)
	}
	return nil
}

// at returns so many bytes of a replication's outcome. Replications are asked for in order.
func (s storedRuns) at(replication, offset, size int) (outcome, error) {
	return s[replication%len(s)].read(replication/len(s), offset, size)
}

// worthSkipping is the number of unwanted bytes that cost as much to read as a call to the system.
const worthSkipping = 8 << 10

// read returns part of a run's outcome. Runs are read in order, however the pieces overlap.
func (r *cellReader) read(run, offset, size int) (part outcome, err error) {
	if r.certain {
		run = 0
	}
	for r.position < len(r.pieces) && r.pieces[r.position].End <= run {
		r.position, r.content = r.position+1, r.content[:0]
	}
	if r.position == len(r.pieces) || r.pieces[r.position].First > run {
		return nil, fmt.Errorf("replication %d of policy %q is not stored", r.cell.replication(run)+1, r.cell.Policy.Label)
	}
	piece, whole := r.pieces[r.position], outcomeSize(r.cell.Instance.Shop)
	offset += (run - piece.First) * whole
	if whole-size > worthSkipping {
		r.content, err = r.store.Read(piece.Part(offset, size), r.content)
		return r.content, err
	}
	if len(r.content) == 0 {
		r.content, err = r.store.Read(piece, r.content)
	}
	if err != nil {
		return nil, err
	}
	return r.content[offset:][:size], nil
}
