package results

import (
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"
)

// Batch is the files of one part while they are being written. It is safe for concurrent use.
type Batch struct {
	ctx    context.Context
	ledger *ledger
	part   Part
	inputs []Input

	mutex sync.Mutex
	files []staged
}

// staged is a finished file that waits under another name.
type staged struct{ name, partial, hash string }

// Create writes a file of the batch, at a path with forward slashes within the folder.
func (b *Batch) Create(name string, write func(io.Writer) error) error {
	path, sum := b.ledger.path(name), newFileHash()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return fmt.Errorf("%w %s cannot be written: %w", ErrBadFolder, b.ledger.dir, err)
	}
	mode := os.FileMode(0o666)
	if name == ScriptFile {
		mode = 0o777
	}
	partial, err := writePartial(path, mode, sum, write)
	if err == nil {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		b.files = append(b.files, staged{name, partial, sum.String()})
	}
	return err
}

// Had reports whether shopsim had written a PDF at a path, which is then to be kept up to date.
func (b *Batch) Had(name string) bool {
	from, _ := b.ledger.originOf(b.ctx, name)
	return from == ours || from == absent && slices.Contains(b.ledger.Outdated, name)
}

func (b *Batch) discard() {
	for _, file := range b.files {
		_ = os.Remove(file.partial) // it is gone if it was published
	}
}

// publish moves the old files aside, moves the new ones in, and undoes both if a move fails. The
// manifest goes first and comes last, so that a kill in between leaves a folder without a run.
func (b *Batch) publish() error {
	old, err := b.replaced()
	if err != nil {
		return err
	}
	l := b.ledger
	before := *l
	l.Files = maps.Clone(l.Files)
	for _, file := range b.files {
		l.Files[file.name] = append(slices.Clone(l.Files[file.name]), file.hash)
	}
	if err := l.write(); err != nil {
		return err
	}
	var moves []move
	for _, name := range old {
		moves = append(moves, move{name, l.path(name), partialName(l.path(name))})
	}
	slices.SortStableFunc(b.files, func(x, y staged) int { return manifestLast(x.name, y.name) })
	for _, file := range b.files {
		moves = append(moves, move{file.name, file.partial, l.path(file.name)})
	}
	if err := moveAll(l.dir, moves); err != nil {
		_ = before.write() // if it fails, the ledger only allows for more
		return err
	}
	for _, m := range moves[:len(old)] {
		_ = os.Remove(m.to) // the next batch tries again
	}
	return b.record(old)
}

func manifestLast(a, b string) int {
	rank := map[string]int{manifestFile: 1}
	return rank[a] - rank[b]
}

// replaced returns the files that make way for the batch, the manifest first.
func (b *Batch) replaced() (names []string, err error) {
	l, own := b.ledger, map[string]bool{}
	for _, file := range b.files {
		if err := l.checkFree(b.ctx, file.name, b.inputs); err != nil {
			return nil, err
		}
		if own[file.name] = true; l.isRegular(file.name) {
			names = append(names, file.name)
		}
	}
	for name := range l.Files {
		if own[name] || !b.part.outdates(partOf(name)) {
			continue
		}
		if from, err := l.originOf(b.ctx, name); err != nil {
			return nil, err
		} else if from == ours && !isInput(l.path(name), b.inputs) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	slices.SortStableFunc(names, func(x, y string) int { return manifestLast(y, x) })
	return names, b.ctx.Err()
}

// record lists the files as they are after the moves.
func (b *Batch) record(old []string) error {
	l := b.ledger
	l.Outdated = slices.DeleteFunc(l.Outdated, func(name string) bool { return partOf(name) == b.part })
	for _, name := range old {
		if delete(l.Files, name); partOf(name) != b.part && strings.HasSuffix(name, ".pdf") {
			l.Outdated = append(l.Outdated, name)
		}
	}
	for _, file := range b.files {
		l.Files[file.name] = []string{file.hash}
	}
	l.HasRun = l.HasRun || b.part == RunPart
	return l.write()
}

type move struct{ name, from, to string }

// rename is replaced in tests: only on Windows does a file that is open refuse to move.
var rename = os.Rename

func moveAll(dir string, moves []move) error {
	const tries, pause = 5, 100 * time.Millisecond // a virus scanner lets go within these
	for i, m := range moves {
		err := rename(m.from, m.to)
		for try := 1; err != nil && try < tries; try++ {
			time.Sleep(pause)
			err = rename(m.from, m.to)
		}
		if err == nil {
			continue
		}
		for _, done := range slices.Backward(moves[:i]) {
			if undoErr := rename(done.to, done.from); undoErr != nil {
				return fmt.Errorf("%s in %s cannot be replaced, and the older files could not be put back; "+
					"run the same command again: %w", m.name, dir, undoErr)
			}
		}
		return fmt.Errorf("%s in %s cannot be replaced, so the older files stay; if it is open in a spreadsheet program, close it. "+
			"Finished work is kept for the same command: %w", m.name, dir, err)
	}
	return nil
}
