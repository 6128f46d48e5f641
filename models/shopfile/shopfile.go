// Package shopfile reads shops from benchmark files and from planners' tables, and tells the formats apart by their content.
package shopfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile/internal/benchmark"
)

// NoWeight is the weight of a job whose file gives none.
const NoWeight = -1

// maxFileSize bounds any file that is read.
const maxFileSize = 64 << 20

// ReadFile returns the content of an ordinary file of at most 64 MB. Its errors name the file.
func ReadFile(path string) ([]byte, error) {
	data, err := readLimited(path)
	if pathError := (*fs.PathError)(nil); errors.As(err, &pathError) {
		err = pathError.Err
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return data, nil
}

func readLimited(path string) ([]byte, error) {
	// Look before opening: a pipe or a device could block for good.
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("is a folder, not a file")
	case !info.Mode().IsRegular():
		return nil, errors.New("is not an ordinary file")
	case info.Size() > maxFileSize:
		return nil, fmt.Errorf("is larger than the limit of %d MB", maxFileSize>>20)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, maxFileSize))
}

// File is a file's content. Its path names its instances and its errors.
type File struct {
	Path string
	Data []byte
}

// Options say how to read tables. Errors name them by their keys in a scenario's [shop] table.
type Options struct {
	// Columns gives, by role, the headers that are not among the usual ones. An empty list
	// leaves the role out.
	Columns map[string][]string
	// Start is the date of time zero, if HasStart. Unit is zero if it is not known.
	Start    time.Time
	HasStart bool
	Unit     time.Duration
	// DueTime is the time of day of a due date that has none.
	DueTime time.Duration

	// These settle what a file leaves open. They may be empty.
	Decimal     string // "." or ","
	DateOrder   string // "dmy" or "mdy"
	SerialDates string // "true" or "false": whether numbers such as 45327 are spreadsheet dates
	Encoding    string // of a file that is not Unicode, such as "windows-1250"
}

// Instance is a shop with the file that it came from. Where that says nothing, its jobs have
// [models.NoDue] and [NoWeight].
type Instance struct {
	Shop *models.Shop
	Path string
	// Numbered says that the file has no names, so that jobs and machines are known by their numbers.
	Numbered bool
}

// Reading is what some files hold, and how they were understood.
type Reading struct {
	Instances []Instance
	// Columns says, for each table, which column was taken for what.
	Columns []string
	// Notes tell of what was assumed or passed over. A user should see them.
	Notes []string
}

// Read returns the instances in some files: benchmark files in the standard, OR-Library or
// Taillard layout, and tables as CSV, TSV or xlsx. A table of orders takes its operations from a
// table of routings, in the same workbook or in another of the files.
func Read(files []File, options Options) (*Reading, error) {
	r := &reader{Options: options, named: map[string]bool{}}
	var errs []error
	for _, file := range files {
		if err := r.read(file); err != nil {
			errs = append(errs, fmt.Errorf("%s: %w", file.Path, err))
		}
	}
	if errs == nil {
		errs = r.assemble()
	}
	return &r.Reading, errors.Join(errs...)
}

type reader struct {
	Options
	Reading
	tables []*table
	named  map[string]bool // the roles whose given header some table has
}

func (r *reader) notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

func (r *reader) read(file File) error {
	switch {
	case bytes.HasPrefix(file.Data, []byte("PK\x03\x04")):
		return r.readWorkbook(file)
	case bytes.HasPrefix(file.Data, []byte("\xd0\xcf\x11\xe0")):
		return errors.New("is an old or password-protected workbook; save it as a plain .xlsx or .csv")
	}
	text, guessed, err := decode(file.Data, r.Encoding)
	if err != nil {
		return err
	}
	if guessed {
		r.notef("%s is not Unicode, and was read as Windows-1252; if names look wrong, set shop.encoding", file.Path)
	}
	t, tableErr := r.readText(file.Path, text)
	if t != nil {
		r.tables = append(r.tables, t)
		return nil
	}
	if !errors.Is(tableErr, errNoHeader) {
		return tableErr
	}
	extension := strings.ToLower(filepath.Ext(file.Path))
	content, err := benchmark.Parse(stem(file.Path), text, extension == ".fjs")
	if err != nil && (extension == ".csv" || extension == ".tsv" || extension == ".xlsx") {
		return tableErr
	} else if err != nil {
		return err
	}
	for _, note := range content.Notes {
		r.notef("%s: %s", file.Path, note)
	}
	for _, shop := range content.Shops {
		r.add(shop, file.Path, r.Unit)
		r.Instances[len(r.Instances)-1].Numbered = !content.Named
	}
	return nil
}

func (r *reader) add(shop *models.Shop, path string, unit time.Duration) {
	if r.HasStart && unit > 0 {
		shop.Calendar = &models.Calendar{Start: r.Start, Unit: unit}
	}
	r.Instances = append(r.Instances, Instance{Shop: shop, Path: path})
}

func stem(path string) string {
	base := filepath.Base(path)
	if name := strings.TrimSuffix(base, filepath.Ext(base)); name != "" {
		return name
	}
	return base
}
