package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/shopsim/shopsim/scenarios/results"
)

// Folder is the sub-folder that holds finished pieces of work.
const Folder = "pieces"

// Claim makes dir an output folder. It refuses one that is not empty unless shopsim has used it before.
func Claim(dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w %s cannot be used: %w", results.ErrBadFolder, dir, err)
	}
	_, err = results.ReadManifest(dir)
	if errors.Is(err, results.ErrNewerFormat) {
		return err
	}
	if len(entries) > 0 && err != nil && !marked(dir) {
		return fmt.Errorf("%w %s holds other files, such as %q; choose an empty or new folder with --out",
			results.ErrBadFolder, dir, entries[0].Name())
	}
	if err = os.MkdirAll(dir, 0o777); err == nil {
		err = mark(dir)
	}
	if err != nil {
		return fmt.Errorf("%w %s cannot be written: %w", results.ErrBadFolder, dir, err)
	}
	return nil
}

// mark leaves a marker as it is, since another process may hold its lock.
func mark(dir string) error {
	file, err := os.OpenFile(filepath.Join(dir, results.Marker), os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	return file.Close()
}

// marked also accepts pieces without the marker, which copying with * leaves behind.
func marked(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, results.Marker))
	pieces, _ := fs.Glob(os.DirFS(dir), Folder+"/*.pack")
	return err == nil || len(pieces) > 0
}
