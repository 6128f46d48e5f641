package results

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

// Marker is the file that shows a folder to be shopsim's. Writers take turns by locking it, and
// the system lifts that lock however a process ends.
const Marker = ".shopsim"

// Session ties together the steps of one command on one folder, such as a run and its report.
// From its first change until Close, no other session changes the folder. A nil session holds the
// folder for one step at a time.
type Session struct {
	// Progress, if set, hears of each stage of the work, from any goroutine. A total of 0 is unknown.
	Progress func(stage string, done, total int)
	// PDF says that pictures will also be written as PDF.
	PDF bool

	lock *flock.Flock
	// wroteRun says that the folder's run is the session's own.
	wroteRun bool
}

// Tell passes on how far a stage has come.
func (s *Session) Tell(stage string, done, total int) {
	if s != nil && s.Progress != nil {
		s.Progress(stage, done, total)
	}
}

// Close lets other sessions change the folder.
func (s *Session) Close() {
	if s.lock != nil {
		_ = s.lock.Close() // the end of the process lifts it at the latest
	}
	s.lock, s.wroteRun = nil, false
}

func (s *Session) hold(ctx context.Context, dir string) error {
	if s.lock != nil {
		return nil
	}
	lock := flock.New(filepath.Join(dir, Marker), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	held, err := lock.TryLock()
	if !held && err == nil {
		s.Tell("waiting for another shopsim that is writing in "+dir, 0, 0)
		_, err = lock.TryLockContext(ctx, 50*time.Millisecond)
	}
	// Some cluster file systems have no locks. There the ledger still tells a mixed folder.
	if pathErr := (*os.PathError)(nil); errors.As(err, &pathErr) && pathErr.Op == "open" {
		return fmt.Errorf("%w %s cannot be written: %w", ErrBadFolder, dir, err)
	}
	s.lock = lock
	return ctx.Err()
}

// Check returns an error that names a file, if writing some parts of a run would replace one
// that is an input or is not as shopsim wrote it.
func (s *Session) Check(ctx context.Context, dir string, m *Manifest, parts ...Part) error {
	if s == nil {
		s = &Session{}
	}
	if s.lock == nil {
		defer s.Close()
	}
	if err := s.hold(ctx, dir); err != nil {
		return err
	}
	l, err := readLedger(ctx, dir)
	for _, part := range parts {
		for _, name := range part.files(m, s.PDF) {
			if err == nil {
				err = l.checkFree(ctx, name, m.Inputs)
			}
		}
	}
	return err
}

// ReadRun returns the manifest of the folder's run, if its files are all of that one run. The
// session holds the folder from then on, so it must not be nil.
func (s *Session) ReadRun(ctx context.Context, dir string) (*Manifest, error) {
	if _, err := os.Stat(filepath.Join(dir, Marker)); err != nil {
		// A folder without a run is not marked as shopsim's.
		if _, err := ReadManifest(dir); err != nil {
			return nil, err
		}
	}
	if err := s.hold(ctx, dir); err != nil {
		return nil, err
	}
	m, err := ReadManifest(dir)
	if err != nil || s.wroteRun {
		return m, err
	}
	s.Tell("checking the tables", 0, 0)
	l, err := readLedger(ctx, dir)
	if err != nil {
		return nil, err
	}
	return m, l.checkWhole(ctx)
}

// Write replaces a part of a folder by the files that fill creates: all of them, or none. It clears
// away what that outdates, but never an input or a file that is not as shopsim wrote it.
func (s *Session) Write(ctx context.Context, dir string, part Part, inputs []Input, fill func(*Batch) error) error {
	if s == nil {
		s = &Session{}
		defer s.Close()
	}
	if err := s.hold(ctx, dir); err != nil {
		return err
	}
	l, err := readLedger(ctx, dir)
	if err != nil {
		return err
	}
	// Whoever left these half written no longer holds the folder.
	removePartial(dir, 0)
	removePartial(l.path(plotsFolder), 0)
	batch := &Batch{ctx: ctx, ledger: l, part: part, inputs: inputs}
	defer batch.discard()
	if err = fill(batch); err == nil {
		err = batch.publish()
	}
	if err == nil && part == RunPart {
		s.wroteRun = true
	}
	return err
}
