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

	"github.com/shopsim/shopsim/models"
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

	parsed map[string][]*models.Shop
}

// Note records a file as an input.
func (f *Files) Note(path string, data []byte) {
	sum := sha256.Sum256(data)
	f.Inputs = append(f.Inputs, results.Input{Path: filepath.ToSlash(path), SHA256: hex.EncodeToString(sum[:])})
}

func (f *Files) load(patterns []string, problems *tree.Problems) []source {
	var sources []source
	origins := map[string]string{}
	for _, pattern := range patterns {
		found, err := f.match(pattern)
		if err != nil {
			problems.Addf("shop.files", "%v", err)
		}
		for _, s := range found {
			switch origin, seen := origins[s.shop.Name]; {
			case !seen:
				origins[s.shop.Name], sources = s.origin, append(sources, s)
			case origin != s.origin:
				problems.Addf("shop.files", "%s and %s both give an instance named %q; rename one", origin, s.origin, s.shop.Name)
			}
		}
	}
	return sources
}

// match returns the instances that a pattern selects. It may end in #NAMES to pick within files.
func (f *Files) match(pattern string) ([]source, error) {
	paths, err := f.glob(pattern)
	names := ""
	if i := strings.LastIndex(pattern, "#"); err != nil && i >= 0 {
		names = pattern[i+1:]
		paths, err = f.glob(pattern[:i])
	}
	if err != nil {
		return nil, err
	}
	var found []source
	var all []string
	for _, file := range paths {
		shops, err := f.parse(file)
		if err != nil {
			return nil, err
		}
		for _, shop := range shops {
			all = append(all, shop.Name)
			if picked, _ := path.Match(names, shop.Name); picked || names == "" || names == shop.Name {
				found = append(found, source{shop: shop, origin: file})
			}
		}
	}
	if len(found) == 0 {
		return nil, fmt.Errorf("%s: no instance is named %q%s", pattern, names, tree.Suggest(names, all))
	}
	return found, nil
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

func (f *Files) parse(path string) ([]*models.Shop, error) {
	if shops, done := f.parsed[path]; done {
		return shops, nil
	}
	data, err := shopfile.ReadFile(path)
	if err != nil {
		return nil, err
	}
	shops, err := shopfile.Parse(path, data)
	if err != nil {
		return nil, err
	}
	if f.parsed == nil {
		f.parsed = map[string][]*models.Shop{}
	}
	f.parsed[path] = shops
	f.Note(path, data)
	return shops, nil
}
