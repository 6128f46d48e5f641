package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/shopsim/shopsim/models/shopfile"
	"github.com/shopsim/shopsim/scenarios/internal/spec"
	"github.com/shopsim/shopsim/scenarios/internal/study"
)

// InputError lists all that is wrong with a scenario, or with what was asked of it.
type InputError struct {
	// Source is the scenario's path or name.
	Source   string
	Problems []string
}

func (e *InputError) Error() string {
	return e.Source + ": " + strings.Join(e.Problems, "\n"+e.Source+": ")
}

func inputErrorf(source, format string, args ...any) *InputError {
	return &InputError{source, []string{fmt.Sprintf(format, args...)}}
}

// Overrides change a scenario as the command line does.
type Overrides struct {
	// Shops replace the scenario's source of instances. They are patterns, relative to the
	// working folder.
	Shops []string
	// Sets are assignments such as "noise.level=0.3", applied in order.
	Sets []string
	// AllowCommands lets the policy "external" run its command. Set it only for a scenario that you trust.
	AllowCommands bool
	// DefaultPolicy is the type of policy for a scenario that lists none. Without it such a scenario is refused.
	DefaultPolicy string
}

// Scenario is a scenario that has passed all checks.
type Scenario struct {
	name, source string
	overrides    Overrides
	study        *study.Study
}

const maxScenarioSize = 8 << 20

// Load reads and checks the scenario at a path, or the bundled one of that name. Errors in it
// come as an [InputError].
func Load(source string, overrides Overrides) (*Scenario, error) {
	// A folder of the same name, such as an earlier --out, does not hide a bundled scenario.
	if info, err := os.Stat(source); err != nil || info.IsDir() {
		if text, bundleErr := BundledText(source); bundleErr == nil {
			return parse(source, []byte(text), overrides, true)
		} else if errors.Is(err, fs.ErrNotExist) {
			return nil, inputErrorf(source, "no such file, and no bundled scenario of that name%s", suggestBundled(source))
		}
	}
	data, err := shopfile.ReadFile(source)
	if err != nil {
		return nil, inputErrorf(source, "%v", errors.Unwrap(err))
	}
	return parse(source, data, overrides, false)
}

// Parse checks a scenario that is given as text. Its files are relative to the folder of the
// path, which need not exist, and it is named after the path.
func Parse(path, text string, overrides Overrides) (*Scenario, error) {
	return parse(path, []byte(text), overrides, false)
}

func parse(source string, data []byte, overrides Overrides, bundled bool) (*Scenario, error) {
	if len(data) > maxScenarioSize {
		return nil, inputErrorf(source, "is larger than the limit of %d MB; put the jobs in a file of their own", maxScenarioSize>>20)
	}
	text, guessed, err := shopfile.Decode(data)
	if err != nil {
		return nil, inputErrorf(source, "%v", err)
	}
	files := &spec.Files{Home: filepath.Dir(source), Replaced: len(overrides.Shops) > 0}
	if len(overrides.Shops) == 0 {
		files.Folder = filepath.Dir(source)
	}
	files.Note(source, data)
	checked, problems := study.New(study.Request{
		Text: text, Files: files, Bundled: bundled,
		Shops: overrides.Shops, Sets: overrides.Sets, DefaultPolicy: overrides.DefaultPolicy,
	})
	if problems != nil {
		return nil, &InputError{source, problems}
	}
	if guessed {
		checked.Manifest.Notes = append(checked.Manifest.Notes, source+" is not Unicode, and was read as Windows-1252")
	}
	s := &Scenario{name: nameOf(source), source: source, overrides: overrides, study: checked}
	m := &checked.Manifest
	m.Title, m.Source, m.Inputs, m.Command = cmp.Or(m.Title, s.name), text, files.Inputs, s.command("run")
	return s, nil
}

// nameOf returns a file's name without its extension, or another if that would lead elsewhere.
func nameOf(source string) string {
	base := filepath.Base(source)
	if name := strings.TrimSuffix(base, filepath.Ext(base)); strings.Trim(name, ". ") != "" {
		return name
	}
	return "scenario"
}

// Name returns the bundled name, or the file's name without its extension.
func (s *Scenario) Name() string { return s.name }

// Notes tell of what was assumed or left out in loading. A user should see them.
func (s *Scenario) Notes() []string { return s.study.Manifest.Notes }
