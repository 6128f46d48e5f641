package orderbook

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

// anyFamily are the words for "any" in a table of setups.
var anyFamily = []string{"", "*", "any", "all", "other", "default", "start", "initial", "idle", "none", "-"}

// familyKey lets 3_1, 3-1 and "3 1" be one label, also in full-width signs.
func familyKey(label string) string {
	label = width.Fold.String(label)
	if key := cell.Key(label); !strings.ContainsAny(key, "_-./: ,") {
		return key
	}
	parts := strings.FieldsFunc(label, func(r rune) bool { return strings.ContainsRune("_-./: ,", r) })
	for i := range parts {
		parts[i] = cell.Key(parts[i])
	}
	return strings.Join(parts, "_")
}

// familyGuess is something that the labels of a table of setups may stand for.
type familyGuess struct {
	meaning string
	of      func(*job, *step) string
	// exact demands that every label is used, since a column of small numbers fits any numbered matrix.
	exact bool
	use   func()
}

// namedFamilies is the meaning of labels that need no guess.
const namedFamilies = "families"

// chooseFamilies takes the column of families or, without one, whatever the setups' labels match.
func (b *builder) chooseFamilies() {
	b.families, b.familyKeys = map[string]models.Family{}, map[string]models.Family{}
	b.familyOf = func(j *job, s *step) string {
		name, _ := b.text(schema.Family, s.alternatives[0].rows...)
		if name == "" {
			name, _ = b.text(schema.Family, j.rows...)
		}
		return name
	}
	labels := map[string]bool{}
	for _, t := range b.source.setups {
		for _, label := range slices.Concat(t.Distinct(t.Index(schema.From)), t.Distinct(t.Index(schema.To))) {
			if !slices.Contains(anyFamily, strings.ToLower(label)) {
				labels[familyKey(label)] = true
			}
		}
	}
	if len(b.source.setups) == 0 {
		return
	}
	// Where the labels fit an earlier shop, another may have only new families, as a rush order does.
	t, best, most := b.source.setups[0], (*familyGuess)(nil), 0
	meant := b.labelsMean[t.Whole()]
	if used, lacking := b.coverage(b.familyOf, labels); used > 0 || lacking > 0 && meant == namedFamilies {
		b.labelsMean[t.Whole()] = namedFamilies
		return
	}
	for _, guess := range b.familyGuesses() {
		if best == nil && guess.meaning == meant {
			best = &guess
		}
		used, lacking := b.coverage(guess.of, labels)
		isNumbered := t.All(t.Index(schema.To), cell.Cell.IsAmount)
		if fits := (lacking == 0 || !isNumbered && used >= lacking) && (!guess.exact || !isNumbered || used == len(labels)); fits && used > most {
			best, most = &guess, used
		}
	}
	isNoMachine := func(name string) bool { tables, _ := b.machines.namedIn.get(name); return tables == nil }
	switch names := t.Distinct(t.Index(schema.To)); {
	case best != nil:
		b.familyOf, b.labelsMean[t.Whole()] = best.of, best.meaning
		best.use()
		b.notef(t, "its labels are taken for %s; shop.columns.family names another column", best.meaning)
	case meant == namedFamilies:
		b.notef(b.source.lead(), "its jobs have no family, so they need no setups")
	case !slices.ContainsFunc(names, isNoMachine) && t.Entry.Kind == "":
		b.notef(t, "it gives times between machines, which are not modelled; a column of move times can stand for them")
		b.source.setups = b.source.setups[1:]
		b.chooseFamilies()
	default:
		b.fail(cell.WithRemedy(fmt.Errorf("%s: its labels %s match no family, product or job; "+
			"name the column that has them in shop.columns.family",
			t.Where(), schema.Some(names, mostShown)), `shop.columns.family = "..."`))
	}
}

// coverage counts the different families that are among some labels, and those that are not.
func (b *builder) coverage(familyOf func(*job, *step) string, labels map[string]bool) (used, lacking int) {
	seen := map[string]bool{"": true}
	for _, j := range b.jobs {
		for i := 0; i < len(j.steps) && len(labels) > 0; i++ {
			if name := familyOf(j, &j.steps[i]); !seen[name] {
				if seen[name] = true; labels[familyKey(name)] {
					used++
				} else {
					lacking++
				}
			}
		}
	}
	return used, lacking
}

func (b *builder) familyGuesses() (guesses []familyGuess) {
	route, nothing := b.routes[0], func() {}
	guesses = []familyGuess{
		{"products", func(j *job, _ *step) string { return j.product }, false, func() { b.fail(route.Use(schema.Product)...) }},
		{"jobs", func(j *job, _ *step) string { return j.key }, false, nothing},
	}
	for _, role := range []schema.Role{schema.OperationName, schema.Operation} {
		if use := func() { b.fail(route.Use(role)...) }; route.Has(role) {
			own := func(_ *job, s *step) string { return s.first.Cell(s.first.row, role).Text }
			withJob := func(j *job, s *step) string { return j.route.owner + "_" + own(j, s) }
			guesses = append(guesses,
				familyGuess{fmt.Sprintf("the job and its %q", route.Header(role)), withJob, false, use},
				familyGuess{strconv.Quote(route.Header(role)), own, true, use})
		}
	}
	for _, t := range slices.Concat(b.routes, []*table{b.orders}, b.facts) {
		for i := 0; t != nil && i < min(len(t.Columns), mostGuessed); i++ {
			if t.IsFree(i) && !t.Named(schema.Family) {
				meaning := fmt.Sprintf("the column %q of %s", t.Columns[i].Header, t.Where())
				guesses = append(guesses, familyGuess{meaning, columnOf(t, i), true, func() {
					t.Whole().Assign(schema.Family, i)
					b.fail(t.Use(schema.Family)...)
				}})
			}
		}
	}
	for first := range 2 {
		guesses = append(guesses, familyGuess{fmt.Sprint("the jobs in the order of their rows, counted from ", first),
			func(j *job, _ *step) string { return strconv.Itoa(first + j.ordinal) }, true, nothing})
	}
	return guesses
}

// mostGuessed bounds the columns of a table that are tried as families.
const mostGuessed = 100

func columnOf(t *table, index int) func(*job, *step) string {
	return func(j *job, s *step) string {
		if s.first.table == t {
			return t.Rows[s.first.row].At(index).Text
		} else if i := slices.IndexFunc(j.rows, func(r ref) bool { return r.table == t }); i >= 0 {
			return t.Rows[j.rows[i].row].At(index).Text
		}
		return ""
	}
}

func (b *builder) family(j *job, s *step) models.Family { return b.familyNamed(b.familyOf(j, s)) }

func (b *builder) familyNamed(name string) models.Family {
	family, known := b.families[name]
	if known || name == "" {
		return family
	}
	if family, known = b.familyKeys[familyKey(name)]; !known && len(b.shop.Families) == models.MaxFamilies {
		b.fail(fmt.Errorf("%s: is beyond the limit of %d families", b.source.lead().Where(), models.MaxFamilies))
		return models.NoFamily
	} else if !known {
		b.shop.Families = append(b.shop.Families, name)
		family = models.Family(len(b.shop.Families))
	}
	b.families[name], b.familyKeys[familyKey(name)] = family, family
	return family
}
