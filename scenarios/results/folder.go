package results

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// marker shows that a folder is ours, before any run has finished in it.
const marker = ".shopsim"

// PiecesFolder is the sub-folder that holds finished pieces of work.
const PiecesFolder = "pieces"

// Claim makes dir an output folder. It refuses one that is not empty unless shopsim has used it before.
func Claim(dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w %s cannot be used: %w", ErrBadFolder, dir, err)
	}
	_, err = ReadManifest(dir)
	if errors.Is(err, errNewerFormat) {
		return err
	}
	if len(entries) > 0 && err != nil && !marked(dir) {
		return fmt.Errorf("%w %s holds other files, such as %q; choose an empty or new folder with --out", ErrBadFolder, dir, entries[0].Name())
	}
	if err = os.MkdirAll(dir, 0o777); err == nil {
		err = os.WriteFile(filepath.Join(dir, marker), nil, 0o666)
	}
	if err != nil {
		return fmt.Errorf("%w %s cannot be written: %w", ErrBadFolder, dir, err)
	}
	return nil
}

// marked also accepts pieces without the marker, which copying with * leaves behind.
func marked(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, marker))
	pieces, _ := fs.Glob(os.DirFS(dir), PiecesFolder+"/*.pack")
	return err == nil || len(pieces) > 0
}

const partialSuffix = ".partial"

// WriteFile makes a file appear whole or not at all.
func WriteFile(path string, write func(io.Writer) error) (err error) {
	partial := filepath.Join(filepath.Dir(path), fmt.Sprintf(".%s.%x%s", filepath.Base(path), rand.Uint64(), partialSuffix))
	file, err := os.OpenFile(partial, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			_ = os.Remove(partial) // the first error is the one to report
		}
	}()
	buffer := bufio.NewWriterSize(file, 64<<10)
	if err = write(buffer); err == nil {
		err = errors.Join(buffer.Flush(), file.Sync())
	}
	if err = errors.Join(err, file.Close()); err != nil {
		return err
	}
	return os.Rename(partial, path)
}

// RemovePartial deletes what killed runs left half written. Files that a running process may
// still be writing are left alone.
func RemovePartial(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		info, err := entry.Info()
		if err == nil && strings.HasPrefix(entry.Name(), ".") && strings.HasSuffix(entry.Name(), partialSuffix) && time.Since(info.ModTime()) > time.Hour {
			_ = os.Remove(filepath.Join(dir, entry.Name())) // a leftover does no harm
		}
	}
}
