package results

import (
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// writePart writes a part whose files all hold one text.
func writePart(t *testing.T, dir string, part Part, text string, names ...string) error {
	t.Helper()
	return (*Session)(nil).Write(t.Context(), dir, part, nil, func(b *Batch) (err error) {
		for _, name := range names {
			err = errors.Join(err, b.Create(name, func(w io.Writer) error {
				_, err := io.WriteString(w, text)
				return err
			}))
		}
		return err
	})
}

// contents returns the folder's files, but for its own records.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	files := map[string]string{}
	for _, entry := range entries {
		if data, err := os.ReadFile(filepath.Join(dir, entry.Name())); err == nil && entry.Name() != Marker && entry.Name() != ledgerFile {
			files[entry.Name()] = string(data)
		}
	}
	return files
}

func oldRun(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	if err := errors.Join(writePart(t, dir, RunPart, "old", runFiles...), writePart(t, dir, ReportPart, "old", PageFile)); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { rename = os.Rename })
	return dir
}

func TestATableThatIsOpenElsewhereLeavesTheOlderRunWhole(t *testing.T) {
	dir := oldRun(t)
	before := contents(t, dir)
	rename = func(from, to string) error {
		if filepath.Base(from) == TimingsFile {
			return errors.New("it is used by another process")
		}
		return os.Rename(from, to)
	}
	err := writePart(t, dir, RunPart, "new", runFiles...)
	if err == nil || !strings.Contains(err.Error(), "timings.csv") ||
		!strings.Contains(err.Error(), "spreadsheet") || !maps.Equal(contents(t, dir), before) {
		t.Fatalf("got %v and %v", err, contents(t, dir))
	}
	rename = os.Rename
	if err := writePart(t, dir, RunPart, "new", runFiles...); err != nil || len(contents(t, dir)) != len(runFiles) || contents(t, dir)[TimingsFile] != "new" {
		t.Errorf("got %v and %v", err, contents(t, dir))
	}
}

func TestAKillBetweenAnyTwoMovesLeavesOneRunOrNone(t *testing.T) {
	dir := oldRun(t)
	var leftovers []string
	rename = func(from, to string) error {
		copied := filepath.Join(t.TempDir(), "killed")
		leftovers = append(leftovers, copied)
		return errors.Join(os.CopyFS(copied, os.DirFS(dir)), os.Rename(from, to))
	}
	if err := writePart(t, dir, RunPart, "new", runFiles...); err != nil || len(leftovers) != 2*len(runFiles)+1 {
		t.Fatal(err, len(leftovers))
	}
	rename = os.Rename
	for i, left := range leftovers {
		if _, hasRun := contents(t, left)[manifestFile]; hasRun != (i == 0) {
			t.Errorf("before move %d the folder has %v", i+1, contents(t, left))
		}
		if err := writePart(t, left, RunPart, "next", runFiles...); err != nil || len(contents(t, left)) != len(runFiles) {
			t.Errorf("after a kill before move %d: %v, %v", i+1, err, contents(t, left))
		}
	}
}

func TestAFailedWriteChangesNothing(t *testing.T) {
	dir, full := oldRun(t), errors.New("the disk is full")
	before := contents(t, dir)
	err := (*Session)(nil).Write(t.Context(), dir, RunPart, nil, func(b *Batch) error {
		return errors.Join(b.Create(JobsFile, func(io.Writer) error { return nil }),
			b.Create(ResultsFile, func(io.Writer) error { return full }))
	})
	if !errors.Is(err, full) || !maps.Equal(contents(t, dir), before) {
		t.Errorf("got %v and %v", err, contents(t, dir))
	}
}

func TestAFileThatAppearsDuringTheWorkIsNotReplaced(t *testing.T) {
	dir := oldRun(t)
	if err := os.WriteFile(filepath.Join(dir, operationsFile), []byte("mine"), 0o666); err != nil {
		t.Fatal(err)
	}
	if err := writePart(t, dir, TracePart, "new", outagesFile, operationsFile); !errors.Is(err, ErrBadFolder) || contents(t, dir)[operationsFile] != "mine" {
		t.Errorf("got %v and %v", err, contents(t, dir))
	}
}

func TestWindowsLineEndsDoNotMakeAFileAnother(t *testing.T) {
	dir := t.TempDir()
	if err := errors.Join(writePart(t, dir, RunPart, "a\nb\n", JobsFile),
		os.WriteFile(filepath.Join(dir, JobsFile), []byte("a\r\nb\r\n"), 0o666),
		writePart(t, dir, RunPart, "c\n", JobsFile)); err != nil {
		t.Error(err)
	}
}
