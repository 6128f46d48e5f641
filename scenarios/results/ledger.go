package results

import (
	"bufio"
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

const ledgerFile = "written.json"

// ledger lists the files that shopsim wrote in a folder. It replaces or deletes no others.
type ledger struct {
	// Files has each file's hash by its path. While a file is being replaced it has two.
	Files map[string][]string `json:"files"`
	// HasRun says that the run's files were listed as they were written, not recognized later.
	HasRun bool `json:"has_run,omitempty"`
	// Outdated are the PDFs that went with an older run or trace, and are to be drawn again.
	Outdated []string `json:"outdated,omitempty"`

	dir string
}

func readLedger(ctx context.Context, dir string) (*ledger, error) {
	l := &ledger{dir: dir}
	data, err := os.ReadFile(l.path(ledgerFile))
	if errors.Is(err, fs.ErrNotExist) {
		return l, l.recognize(ctx)
	} else if err == nil {
		err = json.Unmarshal(data, l)
	}
	for name := range l.Files {
		if !filepath.IsLocal(name) || !isOutput(name) {
			delete(l.Files, name) // a folder from a stranger must not have other files deleted
		}
	}
	if err != nil || l.Files == nil {
		return nil, fmt.Errorf("%w %s: %s is not shopsim's list of its files; move it away", ErrBadFolder, dir, ledgerFile)
	}
	return l, nil
}

func (l *ledger) path(name string) string { return filepath.Join(l.dir, filepath.FromSlash(name)) }

func (l *ledger) write() error {
	return WriteFile(l.path(ledgerFile), func(w io.Writer) error { return writeJSON(w, l) })
}

// origin says where the file at a path came from.
type origin uint8

const (
	absent origin = iota
	ours
	changed
	foreign
)

func (l *ledger) originOf(ctx context.Context, name string) (origin, error) {
	info, err := os.Lstat(l.path(name))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return absent, nil
	case err != nil:
		return foreign, fmt.Errorf("%w %s cannot be used: %w", ErrBadFolder, l.dir, err)
	case !info.Mode().IsRegular() || l.Files[name] == nil:
		return foreign, nil
	}
	sum, err := l.hashOf(ctx, name)
	if !slices.Contains(l.Files[name], sum) {
		return changed, err
	}
	return ours, nil
}

// checkFree returns why a path cannot be written, or nil.
func (l *ledger) checkFree(ctx context.Context, name string, inputs []Input) error {
	from, err := l.originOf(ctx, name)
	why := ""
	switch {
	case err != nil:
		return err
	case from != absent && isInput(l.path(name), inputs):
		why = "is an input of this run"
	case from == changed:
		why = "has been changed since shopsim wrote it"
	case from == foreign:
		why = "was not written by shopsim"
	default:
		return nil
	}
	return fmt.Errorf("%w %s: %s %s, and would be replaced; move it, or choose another folder with --out",
		ErrBadFolder, l.dir, l.path(name), why)
}

func isInput(path string, inputs []Input) bool {
	info, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(inputs, func(input Input) bool {
		other, err := os.Stat(filepath.FromSlash(input.Path))
		return err == nil && os.SameFile(info, other)
	})
}

// checkWhole returns an error if the files of the folder's run are not those that it wrote.
func (l *ledger) checkWhole(ctx context.Context) error {
	listed := slices.DeleteFunc(slices.Clone(whatIfFiles), func(name string) bool { return l.Files[name] == nil })
	for _, name := range slices.Concat(runFiles, listed) {
		if _, err := os.Stat(l.path(name)); !l.HasRun || err != nil {
			continue // reading it will tell whether it is needed
		}
		sum, err := l.hashOf(ctx, name)
		if err != nil {
			return err
		} else if !slices.Contains(l.Files[name], sum) {
			return fmt.Errorf("%w %s does not hold one whole run: %s has been changed, or is from another run; "+
				"move it away and run the scenario again", ErrBadFolder, l.dir, name)
		}
	}
	return nil
}

func (l *ledger) hashOf(ctx context.Context, name string) (string, error) {
	file, err := os.Open(l.path(name))
	if err != nil {
		return "", fmt.Errorf("%w %s: %w", ErrBadFolder, l.dir, err)
	}
	defer file.Close()
	sum := newFileHash()
	for reader := bufio.NewReaderSize(file, 64<<10); err == nil; {
		if _, err = io.CopyN(sum, reader, 8<<20); ctx.Err() != nil {
			return "", ctx.Err()
		}
	}
	if !errors.Is(err, io.EOF) {
		return "", fmt.Errorf("%w %s: %w", ErrBadFolder, l.dir, err)
	}
	return sum.String(), nil
}

// fileHash passes over carriage returns, which version control may add to a stored folder.
type fileHash struct{ sum hash.Hash }

func newFileHash() fileHash { return fileHash{sha256.New()} }

func (h fileHash) Write(data []byte) (int, error) {
	for part := range bytes.SplitSeq(data, []byte{'\r'}) {
		h.sum.Write(part)
	}
	return len(data), nil
}

func (h fileHash) String() string { return hex.EncodeToString(h.sum.Sum(nil)) }
