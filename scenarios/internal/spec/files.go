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
	// Inputs are the files that have been read.
	Inputs []results.Input

	// Columns and Notes say how tables were understood.
	Columns, Notes []string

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

func (f *Files) load(patterns []string, options shopfile.Options, problems *tree.Problems) []shopfile.Instance {
	var selections []selection
	var paths []string
	before := problems.Count()
	for _, pattern := range patterns {
		s, err := f.match(pattern)
		if err != nil {
			problems.Addf("shop.files", "%v", err)
		}
		selections = append(selections, s)
		paths = append(paths, slices.DeleteFunc(slices.Clone(s.paths), func(p string) bool { return slices.Contains(paths, p) })...)
	}
	reading, err := f.read(paths, options)
	if err != nil {
		for line := range strings.Lines(err.Error()) {
			problems.Addf("shop.files", "%s", strings.TrimSpace(line))
		}
	}
	if problems.Count() > before {
		return nil
	}
	return pick(selections, reading.Instances, problems)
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

func (f *Files) glob(pattern string) ([]string, error) {
	folder := f.Folder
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
		return nil, fmt.Errorf("no file matches %q: in double quotes a backslash starts an escape, so write paths with / or in 'single quotes'", pattern)
	case errors.Is(err, filepath.ErrBadPattern):
		return nil, fmt.Errorf("%q is neither a file nor a valid pattern", literal)
	}
	return nil, fmt.Errorf("no file matches %q", literal)
}

func (f *Files) read(paths []string, options shopfile.Options) (*shopfile.Reading, error) {
	key := fmt.Sprintf("%q %v", paths, options)
	if f.readings == nil {
		f.readings, f.contents = map[string]*shopfile.Reading{}, map[string][]byte{}
	} else if reading := f.readings[key]; reading != nil {
		return reading, nil
	}
	files := make([]shopfile.File, len(paths))
	for i, path := range paths {
		data, known := f.contents[path]
		if !known {
			var err error
			if data, err = shopfile.ReadFile(path); err != nil {
				return nil, err
			}
			f.contents[path] = data
			f.Note(path, data)
		}
		files[i] = shopfile.File{Path: path, Data: data}
	}
	reading, err := shopfile.Read(files, options)
	if f.readings[key] = reading; len(f.readings) == 1 {
		f.Columns, f.Notes = reading.Columns, reading.Notes
	}
	return reading, err
}
