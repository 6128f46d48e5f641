// Package results is the format of an output folder: package scenarios writes it, and package
// reports reads it. docs/reference/output.md describes each file.
package results

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// Format is the version of the folder's format that this build writes, and the newest it reads.
const Format = 1

// ErrBadFolder marks a folder that cannot be used or read as results.
var ErrBadFolder = errors.New("results folder")

// Manifest is run.json: what was run, and how the rows of the tables are laid out.
type Manifest struct {
	Format    int    `json:"format"`
	Build     Build  `json:"build"`
	Processor string `json:"processor"`
	Title     string `json:"title"`
	// Command repeats the run, from the folder in which it was started.
	Command string  `json:"command"`
	Inputs  []Input `json:"inputs"`
	// Scenario has all overrides applied and all defaults filled in; Source is the file's text.
	Scenario json.RawMessage `json:"scenario"`
	Source   string          `json:"source"`
	// Notes tell of what was assumed or left out in reading it.
	Notes []string `json:"notes,omitempty"`
	// Warnings are those of the notes that put the numbers in doubt.
	Warnings []string `json:"warnings,omitempty"`
	// TimeUnit is that of all the run's times. It is zero if they have none, or not all the same.
	TimeUnit time.Duration `json:"time_unit,omitempty"`

	Policies []Policy `json:"policies"`
	Keys     []Key    `json:"keys"`
	Points   []Point  `json:"points"`
	// Certain lists, by point, the policies in whose runs nothing was random.
	Certain map[int][]int `json:"certain,omitempty"`
	Plots   []Plot        `json:"plots"`
	Tables  []Table       `json:"tables"`
}

// Build identifies a program.
type Build struct {
	Version string `json:"version"`
	Go      string `json:"go"`
	SHA256  string `json:"sha256"`
}

// Input is a file that a run read.
type Input struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

// Policy is one policy of a run.
type Policy struct {
	Label       string `json:"label"`
	Type        string `json:"type"`
	Clairvoyant bool   `json:"clairvoyant,omitempty"`
	// Floor marks a yardstick, against which the others' regret is measured.
	Floor       bool `json:"floor,omitempty"`
	TimeLimited bool `json:"time_limited,omitempty"`
	// Planner marks a policy that prepares a plan, which another seed might make differently.
	Planner bool `json:"planner,omitempty"`
}

// CaseKey is the swept key whose levels are the names of a scenario's cases.
const CaseKey = "case"

// Key is a swept key.
type Key struct {
	Name    string   `json:"name"`
	Levels  []string `json:"levels"`
	Numeric bool     `json:"numeric"`
	// Of names the job, machine or policy of the entry that a key such as shifts[2].to leads into, if that tells the entry from the others.
	Of string `json:"of,omitempty"`
}

// NotSwept is a point's level of a key that only other cases sweep.
const NotSwept = -1

// Point is one combination of levels. Its rows run through instances, then policies, then replications.
type Point struct {
	Levels       []int  `json:"levels"`   // by key: a position in its Levels, or NotSwept
	Policies     []int  `json:"policies"` // positions in the manifest's Policies
	Baseline     int    `json:"baseline"` // likewise
	Objective    string `json:"objective"`
	Instances    int    `json:"instances"`
	Replications int    `json:"replications"`
	// Plans is how many plans each planner made for an instance, if more than one.
	Plans int `json:"plans,omitempty"`
	// Generated says that the instances are a random sample of shops.
	Generated bool `json:"generated,omitempty"`
	// WhatIf is nil unless the point is one.
	WhatIf *WhatIf `json:"what_if,omitempty"`
}

// Selection is the part of a run that a plot or a table shows.
type Selection struct {
	Title    string            `json:"title,omitempty"`
	Policies []string          `json:"policies,omitempty"` // all if empty
	Where    map[string]string `json:"where,omitempty"`    // the one level to keep, by key
	// Across, if set, says whether intervals are for shops like the instances, or for the instances themselves.
	Across *bool `json:"across,omitempty"`
}

// Plot is an entry of [[plots]].
type Plot struct {
	Selection
	X     string   `json:"x,omitempty"`
	Y     string   `json:"y,omitempty"` // the objective if empty
	Facet []string `json:"facet,omitempty"`
}

// Table is an entry of [[tables]].
type Table struct {
	Selection
	Rows       []string `json:"rows,omitempty"`
	Measures   []string `json:"measures,omitempty"` // the objective if empty
	Statistics []string `json:"statistics,omitempty"`
	Baseline   string   `json:"baseline,omitempty"`
	// BestOf names entries that stand, in each row, for the policy of a list with the least mean.
	BestOf map[string][]string `json:"best_of,omitempty"`
}

// Statistics returns what a [Table] can show.
func Statistics() []string {
	return []string{"mean", "median", "range", "best", "difference", "percent", "wins", "ties", "t_test", "sign_test"}
}

// LevelNames returns a point's level of each key, as the tables spell it.
func (m *Manifest) LevelNames(point *Point) []string {
	names := make([]string, len(m.Keys))
	for k, level := range point.Levels {
		if level != NotSwept {
			names[k] = m.Keys[k].Levels[level]
		}
	}
	return names
}

// Describe returns a point's levels as keys and values, such as "noise.level = 0.2".
func (m *Manifest) Describe(point *Point) string {
	var parts []string
	for k, level := range m.LevelNames(point) {
		if level != "" {
			parts = append(parts, m.Keys[k].Name+" = "+level)
		}
	}
	return strings.Join(parts, ", ")
}

// Focus returns the point that a report shows in detail: in the first case, the middle level of
// each numeric key, and the first of any other.
func (m *Manifest) Focus() int {
	points := make([]int, len(m.Points))
	for i := range points {
		points[i] = i
	}
	for k, key := range m.Keys {
		var levels []int
		for _, p := range points {
			levels = append(levels, m.Points[p].Levels[k])
		}
		slices.Sort(levels)
		levels = slices.Compact(levels)
		level := levels[0]
		if key.Numeric {
			level = levels[len(levels)/2]
		}
		points = slices.DeleteFunc(points, func(p int) bool { return m.Points[p].Levels[k] != level })
	}
	return points[0]
}

// KeyIndex returns the position of a swept key, or -1.
func (m *Manifest) KeyIndex(name string) int {
	return slices.IndexFunc(m.Keys, func(k Key) bool { return k.Name == name })
}

// Write stores the manifest alone in a folder.
func (m *Manifest) Write(dir string) error {
	return WriteFile(filepath.Join(dir, manifestFile), m.encode)
}

// AddManifest adds a run's manifest and examples to a batch.
func (b *Batch) AddManifest(m *Manifest, examples []*Trace) error {
	if err := b.Create(examplesFile, encodeExamples(examples)); err != nil {
		return err
	}
	return b.Create(manifestFile, m.encode)
}

func (m *Manifest) encode(w io.Writer) error { return writeJSON(w, m) }

const manifestFile = "run.json"

// ErrNewerFormat is wrapped by the error for a folder that a later release wrote.
var ErrNewerFormat = errors.New("use a newer shopsim")

// ReadManifest reads the manifest of a finished run.
func ReadManifest(dir string) (*Manifest, error) {
	data, err := os.ReadFile(filepath.Join(dir, manifestFile))
	if errors.Is(err, fs.ErrNotExist) {
		if pieces, _ := fs.Glob(os.DirFS(dir), "pieces/*.pack"); len(pieces) > 0 {
			return nil, fmt.Errorf("%w %s has no %s: it holds work of shards that were not gathered, or of a run that was stopped. "+
				"Repeat the run's command without --shard: it does only what is missing, and writes the tables and the report",
				ErrBadFolder, dir, manifestFile)
		}
		return nil, fmt.Errorf("%w %s has no %s: no run has finished there, or the last was stopped while it wrote its tables",
			ErrBadFolder, dir, manifestFile)
	} else if err != nil {
		return nil, fmt.Errorf("%w %s: %w", ErrBadFolder, dir, err)
	}
	m := &Manifest{}
	err = json.Unmarshal(data, m)
	version := struct{ Format int }{m.Format}
	if err != nil {
		_ = json.Unmarshal(data, &version) // the other fields of a later format need not fit
	}
	if version.Format > Format {
		return nil, fmt.Errorf("%w %s has format %d, and this build reads up to format %d: %w",
			ErrBadFolder, dir, version.Format, Format, ErrNewerFormat)
	} else if err == nil {
		err = m.validate()
	}
	if err != nil {
		return nil, fmt.Errorf("%w %s: %s is damaged: %w", ErrBadFolder, dir, manifestFile, err)
	}
	return m, nil
}

func (m *Manifest) validate() error {
	if m.Format < 1 || len(m.Points) == 0 {
		return errors.New("it gives no format or no points")
	}
	for i, point := range m.Points {
		valid := len(point.Levels) == len(m.Keys) && len(point.Policies) > 0 && point.Instances > 0 && point.Replications > 0 &&
			point.Plans >= 0 && point.Plans <= point.Replications &&
			slices.Contains(point.Policies, point.Baseline) && m.hasValidBase(i)
		for k := 0; valid && k < len(m.Keys); k++ {
			valid = point.Levels[k] >= NotSwept && point.Levels[k] < len(m.Keys[k].Levels)
		}
		for _, p := range point.Policies {
			valid = valid && p >= 0 && p < len(m.Policies)
		}
		if !valid {
			return fmt.Errorf("point %d does not fit its keys and policies", i+1)
		}
	}
	return nil
}
