package results

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"time"
)

// WriteFile makes a file appear whole or not at all.
func WriteFile(path string, write func(io.Writer) error) error {
	partial, err := writePartial(path, 0o666, io.Discard, write)
	if err != nil {
		return err
	}
	if err = os.Rename(partial, path); err != nil {
		_ = os.Remove(partial) // the first error is the one to report
	}
	return err
}

func partialName(path string) string {
	return filepath.Join(filepath.Dir(path), fmt.Sprintf(".%s.%016x.partial", filepath.Base(path), rand.Uint64()))
}

var isPartial = regexp.MustCompile(`^\..+\.[0-9a-f]{12,16}\.partial$`)

// writePartial writes a file beside a path, under a name that it returns, and copies the content to also.
func writePartial(path string, mode os.FileMode, also io.Writer, write func(io.Writer) error) (string, error) {
	partial := partialName(path)
	file, err := os.OpenFile(partial, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return "", err
	}
	buffer := bufio.NewWriterSize(io.MultiWriter(file, also), 64<<10)
	if err = write(buffer); err == nil {
		err = errors.Join(buffer.Flush(), file.Sync())
	}
	if err = errors.Join(err, file.Close()); err != nil {
		_ = os.Remove(partial) // the first error is the one to report
	}
	return partial, err
}

// RemovePartial deletes what killed runs left half written. Files that a running process may
// still be writing are left alone.
func RemovePartial(dir string) { removePartial(dir, time.Hour) }

func removePartial(dir string, olderThan time.Duration) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		info, err := entry.Info()
		if err == nil && isPartial.MatchString(entry.Name()) && (olderThan == 0 || time.Since(info.ModTime()) > olderThan) {
			_ = os.Remove(filepath.Join(dir, entry.Name())) // a leftover does no harm
		}
	}
}

func writeJSON[T *Manifest | *ledger](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", " ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
