package shopfile

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile/internal/benchmark"
	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/grid"
	"github.com/shopsim/shopsim/models/shopfile/internal/orderbook"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

// Read returns the instances in some files: benchmark files, and tables as CSV, TSV or xlsx. Tables
// are joined on the columns that they share, in whatever files and order they come. Its error joins
// one for each mistake.
func Read(files []File, options Options) (*Reading, error) {
	r := &reader{Options: options, settings: schema.Settings{Columns: options.Columns, SkipHidden: options.SkipHidden}}
	for _, t := range options.Tables {
		r.settings.Entries = append(r.settings.Entries, schema.Entry{
			Path: t.Path, Sheets: t.Sheets, Kind: t.Kind, Columns: t.Columns, Machines: t.Machines, Transposed: t.Transposed,
		})
	}
	var errs []error
	for _, file := range files {
		if err := r.read(file); err != nil {
			errs = append(errs, fmt.Errorf("%s: %w", file.Path, err))
		}
	}
	if errs == nil {
		errs = slices.Concat(r.checkEntries(), r.applyWorkcenters())
	}
	if errs == nil && r.sheets != nil {
		errs = r.readTables()
	}
	return &r.Reading, errors.Join(errs...)
}

type reader struct {
	Options
	Reading
	settings schema.Settings
	sheets   []*grid.Sheet
	// workcenters are those of LEKIN's machine files.
	workcenters []workcenters
}

type workcenters struct {
	path     string
	machines []models.Machine
}

func (r *reader) notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

func (r *reader) read(file File) error {
	switch {
	case r.settings.EntryFor(&grid.Sheet{Path: file.Path}).IgnoresFile():
		r.sheets = append(r.sheets, &grid.Sheet{Path: file.Path})
		return nil
	case bytes.HasPrefix(file.Data, []byte("PK\x03\x04")):
		return r.readWorkbook(file)
	case bytes.HasPrefix(file.Data, []byte("\xd0\xcf\x11\xe0")):
		return errors.New("is an old or password-protected workbook; save it as a plain .xlsx or .csv")
	}
	text, guessed, err := grid.Decode(file.Data, r.Encoding)
	if err != nil {
		return err
	}
	if guessed {
		r.notef("%s is not Unicode, and was read as Windows-1252; if names look wrong, set shop.encoding", file.Path)
	}
	return r.readText(file.Path, text)
}

func (r *reader) readWorkbook(file File) error {
	sheets, err := grid.ReadWorkbook(file.Path, file.Data)
	before := len(r.sheets)
	for _, sheet := range sheets {
		if sheet.Hidden && r.settings.EntryFor(sheet).Sheets == "" {
			r.notef("%s: the hidden sheet %q is passed over, unless [[shop.tables]] names it", file.Path, sheet.Name)
		} else {
			r.sheets = append(r.sheets, sheet)
		}
	}
	if err == nil && len(r.sheets) == before {
		err = errors.New("has no header row, since no sheet that is shown has any cells")
	}
	return err
}

// readText takes a text for a table if it has a known header, or else for a benchmark file if it is
// one, or else for a table if it is named or shaped like one.
func (r *reader) readText(path, text string) error {
	entry := r.settings.EntryFor(&grid.Sheet{Path: path})
	separator, top := grid.FindSeparator(text, func(rows []grid.Row) int {
		_, score := entry.Columns.FindHeader(rows)
		return score
	})
	header, score := entry.Columns.FindHeader(top)
	isEven := header+1 < len(top) && len(top[header].Cells) > 1 && len(top[header].Cells) == len(top[header+1].Cells) &&
		slices.ContainsFunc(top[header].Cells, func(c cell.Cell) bool { return !c.IsAmount() })
	isSure := score >= schema.SureScore && separator != " "
	// A benchmark file's description may have such words too.
	if !isSure || strings.HasPrefix(top[header].At(0).Text, "#") || header+1 < len(top) && len(top[header+1].Cells) == 1 {
		extension := strings.ToLower(filepath.Ext(path))
		content, err := benchmark.Parse(orderbook.Stem(path), text, extension == ".fjs")
		switch {
		case err == nil && entry.Kind == "":
			r.addBenchmark(path, content)
			return nil
		case separator == " " && isEven && score > schema.SureScore, isSure, separator != " " && isEven:
		case extension != ".csv" && extension != ".tsv" && extension != ".xlsx" && entry.Kind == "":
			return err
		case separator == " " && entry.Kind == "":
			separator = ","
		}
	}
	sheet, err := grid.ReadText(path, text, separator)
	r.sheets = append(r.sheets, sheet)
	return err
}

func (r *reader) addBenchmark(path string, content *benchmark.Content) {
	for _, note := range content.Notes {
		r.notef("%s: %s", path, note)
	}
	for _, shop := range content.Shops {
		if r.HasStart && r.Unit > 0 {
			shop.Calendar = &models.Calendar{Start: r.Start, Unit: r.Unit}
		}
		r.Instances = append(r.Instances, Instance{Shop: shop, Path: path, Numbered: !content.Named, Unit: r.Unit})
	}
	if content.Workcenters != nil {
		r.workcenters = append(r.workcenters, workcenters{path, content.Workcenters})
	}
}

// applyWorkcenters gives the units in a LEKIN machine file to the job file of the same name or, if it is the only one, to all.
func (r *reader) applyWorkcenters() (errs []error) {
	for _, w := range r.workcenters {
		used := false
		for _, instance := range r.Instances {
			if instance.Numbered || len(r.workcenters) > 1 && orderbook.Stem(instance.Path) != orderbook.Stem(w.path) {
				continue
			}
			for _, center := range w.machines {
				if m := slices.IndexFunc(instance.Shop.Machines, func(m models.Machine) bool { return m.Name == center.Name }); m >= 0 {
					instance.Shop.Machines[m].Units, used = center.Units, true
				}
			}
		}
		if !used {
			errs = append(errs, fmt.Errorf("%s: lists LEKIN's work centers, and no .job file beside it uses them", w.path))
		}
	}
	return errs
}

func (r *reader) checkEntries() (errs []error) {
	for _, entry := range r.settings.Entries {
		if slices.ContainsFunc(r.sheets, entry.Covers) {
			continue
		}
		var names []string
		for _, sheet := range r.sheets {
			if sheet.Path == entry.Path {
				names = append(names, sheet.Name)
			}
		}
		if known := schema.Some(names, 20); known != "" {
			errs = append(errs, fmt.Errorf("%s: [[shop.tables]] names the sheet %q, but its sheets are %s",
				entry.Path, entry.Sheets, known))
		} else {
			errs = append(errs, fmt.Errorf("%s: [[shop.tables]] names it, but it has no such table", entry.Path))
		}
	}
	return errs
}

func (r *reader) readTables() []error {
	tables, errs := schema.Recognize(r.sheets, &r.settings)
	if errs != nil {
		return errs
	}
	result, errs := orderbook.Build(tables, orderbook.Options{
		Conventions:  r.conventions(),
		RepeatedRows: r.RepeatedRows, SkipUnmatched: r.SkipUnmatched, MachineLists: r.MachineLists,
		Waits: r.Waits, WaitWithoutMachine: r.WaitWithoutMachine, Statuses: r.Statuses,
	}, r.Instances != nil)
	for _, book := range result.Books {
		r.Instances = append(r.Instances, Instance{Shop: book.Shop, Path: book.Path, Unit: book.Unit, FirstDate: book.FirstDate})
	}
	r.Reading.Columns, r.Notes = result.Descriptions, append(r.Notes, result.Notes...)
	return errs
}
