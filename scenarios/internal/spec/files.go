package spec

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/shopsim/shopsim/models/shopfile"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
	"github.com/shopsim/shopsim/scenarios/results"
)

// Files finds and reads a scenario's shop files, each once.
type Files struct {
	// Folder is what patterns are relative to.
	Folder string
	// Home is the scenario's folder, which other files are relative to even where the command line gives the shop.
	Home string
	// Replaced says that the command line gives the files, in place of the scenario's.
	Replaced bool
	// Inputs are the files that have been read.
	Inputs []results.Input

	// Columns and Notes say how tables were understood.
	Columns, Notes []string

	hashes   map[string]string // of the files of commands
	contents map[string][]byte
	readings map[string]*shopfile.Reading // by paths and options
}

// Note records a file as an input.
func (f *Files) Note(path string, data []byte) {
	sum := sha256.Sum256(data)
	f.Inputs = append(f.Inputs, results.Input{Path: filepath.ToSlash(path), SHA256: hex.EncodeToString(sum[:])})
}

// selection is the files that a pattern matches, and the pattern after any # for names within them.
type selection struct {
	pattern, names string
	paths          []string
}

// ReadFiles returns the instances in the shop's files as they stand there, or records why it cannot and returns nil.
func (s *Shop) ReadFiles(f *Files, problems *tree.Problems) []shopfile.Instance {
	return s.readFiles(f, nil, problems)
}

// readFiles also reads some more files, if given, and then returns the instances of all files.
func (s *Shop) readFiles(f *Files, more []string, problems *tree.Problems) []shopfile.Instance {
	var selections []selection
	var paths []string
	before, options := problems.Count(), s.Clock.Options
	for _, pattern := range s.files {
		found, err := f.match(pattern)
		if err != nil {
			problems.Addf("shop.files", "%v", err)
		}
		selections = append(selections, found)
		paths = append(paths, slices.DeleteFunc(slices.Clone(found.paths), func(p string) bool { return slices.Contains(paths, p) })...)
	}
	for _, path := range more {
		if slices.Contains(paths, path) {
			problems.Addf("shop.extra_files", "%s is listed twice, or is among shop.files too", path)
		}
		paths = append(paths, path)
	}
	for _, entry := range s.tables {
		found, err := f.matchEntry(entry.pattern, paths)
		if err != nil {
			problems.Addf(entry.key, "%v", err)
		} else if len(found.paths) == 0 {
			problems.Notef(entry.key, "%q is none of the files that --shop gives, so this entry is left out", entry.pattern)
		}
		for _, entry.Path = range found.paths {
			entry.Sheets = found.names
			if options.Tables = append(options.Tables, entry.Table); !slices.Contains(paths, entry.Path) {
				paths = append(paths, entry.Path)
				selections = append(selections, selection{pattern: entry.pattern, paths: []string{entry.Path}})
			}
		}
	}
	if problems.Count() > before {
		return nil // without a file, the others may make no sense
	}
	// The shop's own files settle what the tables mean, so they come first.
	paths = append(slices.DeleteFunc(paths, func(path string) bool { return slices.Contains(more, path) }), more...)
	reading, err := f.read(paths, options)
	if err != nil {
		mistakes := []error{err}
		if joined, ok := err.(interface{ Unwrap() []error }); ok { //nolint:errorlint // only the outermost joins mistakes
			mistakes = joined.Unwrap()
		}
		for _, mistake := range mistakes {
			problems.Addf("shop.files", "%v", mistake)
		}
		return nil
	}
	if more != nil {
		return reading.Instances
	}
	return pick(selections, reading.Instances, problems)
}

// matchEntry finds the files of an entry of [[shop.tables]]: those among the shop's whose names fit
// its pattern, or else further ones. Where the command line gives the files, it adds none.
func (f *Files) matchEntry(pattern string, listed []string) (selection, error) {
	found, err := f.match(pattern)
	if err == nil && (!f.Replaced || slices.ContainsFunc(found.paths, func(p string) bool { return slices.Contains(listed, p) })) {
		found.paths = slices.DeleteFunc(found.paths, func(p string) bool { return f.Replaced && !slices.Contains(listed, p) })
		return found, nil
	}
	file, sheets, _ := strings.Cut(pattern, "#")
	found = selection{pattern, sheets, slices.DeleteFunc(slices.Clone(listed), func(p string) bool {
		fits, _ := filepath.Match(filepath.Base(file), filepath.Base(p))
		return !fits || !f.Replaced && file != filepath.Base(file)
	})}
	if len(found.paths) > 0 || f.Replaced {
		return found, nil
	}
	return found, err
}

func pick(selections []selection, all []shopfile.Instance, problems *tree.Problems) (picked []shopfile.Instance) {
	taken, byPath := map[string]shopfile.Instance{}, map[string][]shopfile.Instance{}
	for _, instance := range all {
		byPath[instance.Path] = append(byPath[instance.Path], instance)
	}
	for _, s := range selections {
		var passed []string
		found := s.names == ""
		for _, file := range s.paths {
			for _, instance := range byPath[file] {
				name := instance.Shop.Name
				if matches, _ := path.Match(s.names, name); !matches && s.names != "" && s.names != name {
					passed = append(passed, name)
					continue
				}
				found = true
				if other, seen := taken[name]; !seen {
					taken[name], picked = instance, append(picked, instance)
				} else if other != instance {
					problems.Addf("shop.files", "%s and %s both give an instance named %q; rename one", other.Path, file, name)
				}
			}
		}
		if !found {
			problems.Addf("shop.files", "%s: no instance is named %q%s", s.pattern, s.names, tree.Suggest(s.names, passed))
		}
	}
	return picked
}

func (f *Files) match(pattern string) (s selection, err error) {
	s.pattern = pattern
	s.paths, err = f.glob(pattern)
	if i := strings.LastIndex(pattern, "#"); err != nil && i >= 0 {
		s.names = pattern[i+1:]
		s.paths, err = f.glob(pattern[:i])
	}
	return s, err
}

func (f *Files) glob(pattern string) ([]string, error) { return f.globIn(f.Folder, pattern) }

func (f *Files) globIn(folder, pattern string) ([]string, error) {
	if filepath.IsAbs(pattern) {
		folder = ""
	}
	literal := filepath.Join(folder, pattern)
	if _, err := os.Lstat(literal); err == nil && pattern != "" {
		return []string{literal}, nil
	}
	paths, err := filepath.Glob(filepath.Join(strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]").Replace(folder), pattern))
	paths = slices.DeleteFunc(paths, func(p string) bool {
		info, err := os.Stat(p)
		return err == nil && info.IsDir()
	})
	switch {
	case len(paths) > 0:
		return paths, nil
	case strings.ContainsFunc(pattern, unicode.IsControl):
		return nil, fmt.Errorf("no file matches %q: "+
			"in double quotes a backslash starts an escape, so write paths with / or in 'single quotes'", pattern)
	case errors.Is(err, filepath.ErrBadPattern):
		return nil, fmt.Errorf("%q is neither a file nor a valid pattern", literal)
	}
	return nil, fmt.Errorf("no file matches %q", literal)
}

func (f *Files) read(paths []string, options shopfile.Options) (*shopfile.Reading, error) {
	key := fmt.Sprintf("%q %#v", paths, options)
	if f.readings == nil {
		f.readings = map[string]*shopfile.Reading{}
	} else if reading := f.readings[key]; reading != nil {
		return reading, nil
	}
	files := make([]shopfile.File, len(paths))
	for i, path := range paths {
		var err error
		if files[i], err = f.open(path); err != nil {
			return nil, err
		}
	}
	reading, err := shopfile.Read(files, options)
	if err != nil {
		return nil, err
	}
	if f.readings[key] = reading; len(f.readings) == 1 {
		f.Columns = reading.Columns
	}
	f.addNotes(reading.Notes)
	return reading, nil
}

func (f *Files) addNotes(notes []string) {
	for _, note := range notes {
		if !slices.Contains(f.Notes, note) {
			f.Notes = append(f.Notes, note)
		}
	}
}

// open reads a file once, and records it as an input.
func (f *Files) open(path string) (shopfile.File, error) {
	data, known := f.contents[path]
	if !known {
		var err error
		if data, err = shopfile.ReadFile(path); err != nil {
			return shopfile.File{}, err
		}
		if f.contents == nil {
			f.contents = map[string][]byte{}
		}
		f.contents[path] = data
		f.Note(path, data)
	}
	return shopfile.File{Path: path, Data: data}, nil
}
