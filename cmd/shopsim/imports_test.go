package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

// mayImport is the table of docs/background/architecture.md. Each folder may also import its own packages.
var mayImport = map[string][]string{
	"models":    {},
	"sim":       {"models"},
	"policies":  {"models", "sim"},
	"scenarios": {"models", "sim", "policies"},
	"reports":   {"models", "scenarios/results"},
	"cmd":       {"models", "sim", "policies", "scenarios", "reports"},
}

func TestImportsFlowOneWayAndEachPackageSaysWhatItIsFor(t *testing.T) {
	documented := map[string]bool{}
	for folder, allowed := range mayImport {
		err := fs.WalkDir(os.DirFS("../.."), folder, func(name string, _ fs.DirEntry, err error) error {
			if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
				return err
			}
			file, err := parser.ParseFile(token.NewFileSet(), "../../"+name, nil, parser.ImportsOnly|parser.ParseComments)
			if err != nil {
				return err
			}
			documented[path.Dir(name)] = documented[path.Dir(name)] || file.Doc != nil
			for _, spec := range file.Imports {
				target, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), "github.com/shopsim/shopsim/")
				within := func(prefix string) bool { return strings.HasPrefix(target+"/", prefix+"/") }
				if ours && !within(folder) && !slices.ContainsFunc(allowed, within) {
					t.Errorf("%s imports %s", name, target)
				}
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	for dir, says := range documented {
		if !says {
			t.Errorf("%s has no package comment", dir)
		}
	}
}
