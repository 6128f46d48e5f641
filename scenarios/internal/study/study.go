// Package study expands a scenario into the points of its sweep, and checks all of them before
// anything runs.
package study

import (
	"encoding/json"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/digest"
	"github.com/shopsim/shopsim/scenarios/internal/spec"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
	"github.com/shopsim/shopsim/scenarios/results"
	"github.com/shopsim/shopsim/sim"
)

// Request is a scenario's text with what the command line changes.
type Request struct {
	Text    string
	Files   *spec.Files
	Bundled bool
	Shops   []string
	Sets    []string
	// DefaultPolicy is the type of policy for a scenario that lists none.
	DefaultPolicy string
}

// Study is a checked scenario.
type Study struct {
	// Manifest lacks what only the caller knows: the build, the command and the inputs.
	Manifest results.Manifest
	Points   []Point // as in the manifest
	// Columns say which column of each table was taken for what.
	Columns []string
}

// Point is one combination of levels.
type Point struct {
	*spec.Settings
	Shop      *spec.Shop
	Instances []*spec.Instance
	// Sets pick this point from the command line.
	Sets []string
}

// Problem returns the problem and the hidden part of one of the point's instances.
func (p *Point) Problem(instance *spec.Instance) (*sim.Problem, sim.Options) {
	return p.Settings.Problem(instance, &tree.Problems{})
}

// mostGenerated bounds the operations of all instances together, which are held in memory.
const mostGenerated = 20_000_000

// New checks a scenario and expands its sweep, or returns all that is wrong with it.
func New(request Request) (*Study, []string) {
	document, err := tree.Parse(request.Text)
	if err != nil {
		return nil, []string{err.Error()}
	}
	if _, listed := document.Root["policies"]; !listed && request.DefaultPolicy != "" {
		document.Root["policies"] = []tree.Value{tree.Table{"type": request.DefaultPolicy}}
	}
	problems := &tree.Problems{Origins: map[string]string{}}
	l := &layout{document: document, root: document.Root, problems: problems}
	l.readVariants(tree.NewReader(l.root, "", problems))
	l.override(request)
	e := &expansion{layout: l, files: request.Files, shops: map[digest.Sum]*shopEntry{}, named: map[string]bool{}}
	if points := l.points(); points > mostPoints {
		problems.Addf("sweep", "has %.0f points, beyond the limit of %d", points, mostPoints)
	} else {
		e.expand()
	}
	if len(problems.Messages()) > 0 {
		return nil, problems.Messages()
	}
	e.study.Manifest.Notes = slices.Concat(l.notes, problems.Notes(), request.Files.Notes, e.study.Manifest.Warnings)
	e.study.Columns = request.Files.Columns
	return &e.study, nil
}

// expansion is a study in the making.
type expansion struct {
	*layout
	files *spec.Files
	study Study
	// shops are shared by the points that agree on the seed and on all of [spec.ShopKeys].
	shops       map[digest.Sum]*shopEntry
	shopOf      []*shopEntry // by point
	differences []difference // by point
	resolved    tree.Table
	// named has the swept keys whose entries have been named.
	named map[string]bool
}

type shopEntry struct {
	shop      *spec.Shop
	sound     bool
	seed      int64
	instances []*spec.Instance
}

func (e *expansion) expand() {
	e.study.Manifest.Keys = e.keys()
	for _, v := range e.variants {
		// A key without levels has been reported. The rest can still be checked without it.
		v.axes = slices.DeleteFunc(slices.Clone(v.axes), func(a axis) bool { return len(a.levels) == 0 })
		v.combinations(nil, func(levels []assignment) { e.addPoint(v, levels) })
	}
	if len(e.study.Points) == 0 {
		return
	}
	e.makeInstances()
	e.noteTimeUnit()
	e.checkSize()
	for i := 0; i < len(e.study.Points) && (i == 0 || e.problems.Count() == 0); i++ {
		e.checkPoint(i)
	}
	e.checkOverloads()
	e.checkWarmups()
	e.findWhatIfs()
	e.readViews()
	e.resolved["sweep"] = e.sweepTable()
	scenario, err := json.Marshal(e.resolved)
	if err != nil && e.problems.Count() == 0 {
		e.problems.Addf("", "%v", err)
	}
	e.study.Manifest.Scenario = scenario
}

func (e *expansion) sweepTable() tree.Table {
	table := tree.Table{}
	for _, key := range e.study.Manifest.Keys {
		table[key.Name] = key.Levels
	}
	return table
}

func (e *expansion) addPoint(v variant, levels []assignment) {
	if e.problems.Count() > 1000 {
		return
	}
	root, signature := e.root, digest.Sum{}
	assignments := inOrder(slices.Concat(v.assignments, levels))
	for _, a := range assignments {
		var err error
		if root, err = tree.With(root, a.path, a.in(root)); err != nil {
			e.problems.Addf(a.key+" ("+a.origin+")", "%v", err)
		}
		defer e.blame(a)()
		if slices.Contains(spec.ShopKeys, a.path[0].Key) {
			signature = digest.Of(signature, a.path, a.value, a.adds)
		}
	}
	r := tree.NewReader(root, "", e.problems)
	signature = digest.Of(signature, r.Raw("seed"))
	entry := e.shops[signature]
	if entry == nil {
		before := e.problems.Count()
		entry = &shopEntry{shop: spec.ReadShop(r)}
		entry.sound, e.shops[signature] = e.problems.Count() == before, entry
	}
	point := Point{Settings: spec.Read(r, entry.shop.Clock), Shop: entry.shop}
	entry.seed = point.Seed
	for _, key := range append([]string{"sweep", "cases", "plots", "tables"}, spec.ShopKeys...) {
		r.Has(key)
	}
	r.Close()
	if e.resolved == nil {
		e.resolved = r.Resolved()
		e.study.Manifest.Title = point.Title
	}
	if point.Plans > point.Replications {
		point.Plans = point.Replications
		e.problems.Notef("plans", "each plan needs a replication, so there are only as many plans as replications")
	}
	row := e.describePoint(&point, v, levels)
	e.nameEntries(root, levels)
	row.Generated = entry.shop.IsGenerated()
	e.study.Points, e.study.Manifest.Points = append(e.study.Points, point), append(e.study.Manifest.Points, row)
	e.shopOf, e.differences = append(e.shopOf, entry), append(e.differences, e.differenceOf(root, assignments))
}

// blame notes where a key's value comes from, until the returned function is called.
func (e *expansion) blame(a assignment) func() {
	key := a.path.String()
	previous := e.problems.Origins[key]
	if e.problems.Origins[key] = a.origin; a.key != key {
		e.problems.Origins[key] += " as " + a.key
	}
	return func() { e.problems.Origins[key] = previous }
}

func (e *expansion) describePoint(point *Point, v variant, levels []assignment) results.Point {
	m := &e.study.Manifest
	unswept := slices.Repeat([]int{results.NotSwept}, len(m.Keys))
	row := results.Point{Levels: unswept, Objective: point.Objective.String(), Replications: point.Replications}
	if e.hasCases() {
		levels = append([]assignment{{key: results.CaseKey, value: v.name}}, levels...)
	}
	for _, a := range levels {
		k := m.KeyIndex(a.key)
		row.Levels[k] = slices.Index(m.Keys[k].Levels, levelName(a.value))
		point.Sets = append(point.Sets, a.key+"="+levelSource(a.value))
	}
	for i, p := range point.Policies {
		if i == len(m.Policies) {
			m.Policies = append(m.Policies, results.Policy{Label: p.Label})
			e.checkCases(p)
		}
		listed := &m.Policies[i]
		if listed.Label != p.Label {
			e.problems.Addf(p.Key+".label", "is required where the type is swept")
		}
		if p.Definition != nil {
			listed.Type = p.Definition.Type
			listed.Clairvoyant = listed.Clairvoyant || p.Foresight() != sim.Blind
			listed.Floor = listed.Floor || p.Foresight() == sim.SeesAll
			listed.Planner = listed.Planner || p.Plans()
			listed.TimeLimited = listed.TimeLimited || p.TimeLimit > 0
		}
		if p.Cases != nil && !slices.Contains(p.Cases, v.name) {
			continue
		}
		if row.Policies = append(row.Policies, i); len(row.Policies) == 1 || p.Label == point.Baseline {
			row.Baseline = i
		}
	}
	if point.Plans > 1 && slices.ContainsFunc(row.Policies, func(p int) bool { return point.Policies[p].Plans() }) {
		row.Plans = point.Plans
	} else if point.Plans > 1 && !slices.ContainsFunc(point.Policies, func(p spec.Policy) bool { return p.Plans() }) {
		e.problems.Notef("plans", "has no effect, since none of the policies plans")
	}
	if len(row.Policies) == 0 && len(point.Policies) > 0 && e.hasCases() {
		e.problems.Addf("cases", "no policy runs in case %q", v.name)
	}
	return row
}

func (e *expansion) checkCases(p spec.Policy) {
	names := slices.Clone(e.removed)
	for _, v := range e.variants {
		if v.name != "" {
			names = append(names, v.name)
		}
	}
	for _, name := range p.Cases {
		if !slices.Contains(names, name) {
			e.problems.Addf(p.Key+".cases", "there is no case %q%s", name, tree.Suggest(name, names))
		}
	}
}

func (e *expansion) makeInstances() {
	generated := 0.0
	for _, entry := range e.shops {
		if entry.sound {
			generated += entry.shop.Size()
		}
	}
	if generated > mostGenerated {
		e.problems.Addf("shop.generator", "would make %.0f operations in all, beyond the limit of %d", generated, mostGenerated)
		return
	}
	held := 0
	for i, entry := range e.shopOf {
		// Once something is wrong, only a small first shop is worth the wait for more to report.
		worthIt := e.problems.Count() == 0 || i == 0 && generated <= models.MaxOperations
		if entry.instances == nil && entry.sound && worthIt {
			entry.instances = entry.shop.Instances(e.files, entry.seed, e.problems)
			e.noteMadeUp(entry)
			for _, instance := range entry.instances {
				held += instance.Shop.Operations()
			}
			if held > mostGenerated {
				e.problems.Addf("shop", "the instances of all points together are beyond the limit of %d operations", mostGenerated)
			}
		}
		e.study.Points[i].Instances, e.study.Manifest.Points[i].Instances = entry.instances, len(entry.instances)
	}
}
