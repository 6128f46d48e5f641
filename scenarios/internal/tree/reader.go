package tree

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// Reader reads typed values from a table. A bad value is recorded as a problem and read as the
// default, so that reading goes on. Close reports the keys that nothing asked for.
type Reader struct {
	table    Table
	problems *Problems
	known    []string
	resolved Table
	parent   *Reader
	// The table stands under a name, or in that list at an index from 1. Names are only put together for messages.
	name  lazyName
	index int
}

// lazyName is a key in another reader's table, or a full name if there is no such reader.
type lazyName struct {
	in  *Reader
	key string
}

func (n lazyName) String() string {
	if n.in == nil {
		return n.key
	}
	return n.in.Name(n.key)
}

func (r *Reader) child(table Table, key string, index int) *Reader {
	return &Reader{table: table, name: lazyName{r, key}, index: index, problems: r.problems, resolved: Table{}}
}

// NewReader returns a reader of a table that stands at the named key.
func NewReader(table Table, name string, problems *Problems) *Reader {
	return &Reader{table: table, name: lazyName{key: name}, problems: problems, resolved: Table{}}
}

// Name returns the full name of a key, or of the table itself for "".
func (r *Reader) Name(key string) string {
	return Step{Key: key}.after(Step{Index: r.index}.after(r.name.String()))
}

// Errorf records a problem with a key, or with the table itself for "".
func (r *Reader) Errorf(key, format string, args ...any) {
	r.problems.Addf(r.Name(key), format, args...)
}

// Notef records a remark on a key that the user should see.
func (r *Reader) Notef(key, format string, args ...any) {
	r.problems.Notef(r.Name(key), format, args...)
}

// Parent returns the reader of the table that holds this one's list.
func (r *Reader) Parent() *Reader { return r.parent }

// Problems returns how many problems have been recorded, in any table.
func (r *Reader) Problems() int { return r.problems.Count() }

// Resolved returns what has been read, with the defaults that were used.
func (r *Reader) Resolved() Table { return r.resolved }

// Source returns the table as it was parsed, which must not be changed.
func (r *Reader) Source() Table { return r.table }

// Keys returns the table's keys in alphabetical order.
func (r *Reader) Keys() []string { return slices.Sorted(maps.Keys(r.table)) }

// Raw returns a value as it was parsed, or nil.
func (r *Reader) Raw(key string) Value {
	r.known = append(r.known, key)
	return r.table[key]
}

// Has reports whether a key is given.
func (r *Reader) Has(key string) bool { return r.Raw(key) != nil }

// Require records a problem for each of the keys that is not given.
func (r *Reader) Require(keys ...string) {
	for _, key := range keys {
		if !r.Has(key) {
			r.Errorf(key, "is required")
		}
	}
}

// Close records a problem for each key that was not asked for.
func (r *Reader) Close() {
	slices.Sort(r.known)
	r.known = slices.Compact(r.known)
	for _, key := range r.Keys() {
		if _, known := slices.BinarySearch(r.known, key); !known && len(r.problems.messages) <= mostListed {
			r.Errorf(key, "unknown key%s", Suggest(key, r.known))
		}
	}
}

func (r *Reader) wrongType(key, want string, value Value) {
	r.Errorf(key, "expected %s, found %s", want, describe(value))
}

// read returns a key's value through convert, which records its own problems.
func read[T any](r *Reader, key string, fallback T, convert func(Value) (T, bool)) T {
	if raw := r.Raw(key); raw != nil {
		if value, ok := convert(raw); ok {
			fallback = value
		}
	}
	r.resolved[key] = fallback
	return fallback
}

// AsNumber returns a value as a number, if it is one.
func AsNumber(value Value) (float64, bool) {
	if whole, ok := value.(int64); ok {
		return float64(whole), true
	}
	number, ok := value.(float64)
	return number, ok
}

// FormatNumber writes a number in full, as a person would.
func FormatNumber(x float64) string {
	if math.Abs(x) >= 1e15 || x != 0 && math.Abs(x) < 1e-9 {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return strconv.FormatFloat(x+0, 'f', -1, 64)
}

func (r *Reader) number(key string, value Value, least, most float64, whole bool) (float64, bool) {
	number, ok := AsNumber(value)
	switch {
	case !ok:
		r.wrongType(key, "a number", value)
	case math.IsNaN(number) || math.IsInf(number, 0):
		r.Errorf(key, "must be a finite number, not nan or inf")
	case whole && number != math.Trunc(number):
		r.wrongType(key, "a whole number", value)
	case number < least || number > most:
		r.Errorf(key, "%s is out of range: it must be from %s to %s", FormatNumber(number), FormatNumber(least), FormatNumber(most))
	default:
		return number, true
	}
	return 0, false
}

// Number reads a finite number from least to most.
func (r *Reader) Number(key string, fallback, least, most float64) float64 {
	return read(r, key, fallback, func(v Value) (float64, bool) { return r.number(key, v, least, most, false) })
}

// Whole reads a whole number from least to most. It takes 3.0 for 3.
func (r *Reader) Whole(key string, fallback, least, most int) int {
	return read(r, key, fallback, func(v Value) (int, bool) {
		number, ok := r.number(key, v, float64(least), float64(most), true)
		if exact, isWhole := v.(int64); isWhole {
			return int(exact), ok
		}
		return int(number), ok
	})
}

// Range reads [min, max], both whole and from least to most.
func (r *Reader) Range(key string, fallback [2]int, least, most int) [2]int {
	return read(r, key, fallback, func(v Value) ([2]int, bool) {
		list, _ := v.([]Value)
		if len(list) != 2 {
			r.wrongType(key, "two whole numbers, [min, max]", v)
			return fallback, false
		}
		low, lowOK := r.number(key, list[0], float64(least), float64(most), true)
		high, highOK := r.number(key, list[1], float64(least), float64(most), true)
		if lowOK && highOK && low > high {
			r.Errorf(key, "the smaller number comes first")
		}
		return [2]int{int(low), int(high)}, lowOK && highOK && low <= high
	})
}

func typed[T any](r *Reader, key, want string, value Value) (T, bool) {
	converted, ok := value.(T)
	if !ok {
		r.wrongType(key, want, value)
	}
	return converted, ok
}

// Switch reads true or false.
func (r *Reader) Switch(key string, fallback bool) bool {
	return read(r, key, fallback, func(v Value) (bool, bool) { return typed[bool](r, key, "true or false", v) })
}

// Text reads a string.
func (r *Reader) Text(key, fallback string) string {
	return read(r, key, fallback, func(v Value) (string, bool) { return typed[string](r, key, "text in quotes", v) })
}

// Label reads a name: short, on one line and not blank.
func (r *Reader) Label(key, fallback string) string {
	label := r.Text(key, fallback)
	if _, given := r.table[key].(string); given &&
		(strings.TrimSpace(label) == "" || len(label) > 200 || strings.ContainsFunc(label, unicode.IsControl)) {
		r.Errorf(key, "a name must not be blank, longer than 200 bytes or hold control characters")
	}
	return label
}

// Date reads a TOML date, with or without a time of day, as a clock on the wall shows it.
func (r *Reader) Date(key string) (time.Time, bool) {
	t, ok := r.Raw(key).(time.Time)
	if !ok {
		return t, false
	}
	t = time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), t.Nanosecond(), time.UTC)
	r.resolved[key] = t.Format("2006-01-02T15:04:05")
	return t, true
}

// Choice reads one of some words.
func (r *Reader) Choice(key, fallback string, choices ...string) string {
	return read(r, key, fallback, func(v Value) (string, bool) {
		word, ok := typed[string](r, key, "one of "+strings.Join(choices, ", ")+" in quotes", v)
		if ok && !slices.Contains(choices, word) {
			r.Errorf(key, "%.60q is not known%s", word, Suggest(word, choices))
			return "", false
		}
		return word, ok
	})
}

// Texts reads a list of strings, or one string as a list of one.
func (r *Reader) Texts(key string) []string {
	if !r.Has(key) {
		return nil
	}
	return read(r, key, nil, func(v Value) ([]string, bool) {
		list, isList := v.([]Value)
		if !isList {
			list = []Value{v}
		}
		texts := []string{}
		for _, item := range list {
			if text, ok := typed[string](r, key, "text in quotes, or a list of texts", item); ok {
				texts = append(texts, text)
			}
		}
		return texts, true
	})
}

// Items returns a reader for each item of a list, or for a single value. It holds the item under the key "".
func (r *Reader) Items(key string) []*Reader {
	raw := r.Raw(key)
	list, isList := raw.([]Value)
	if raw == nil {
		return nil
	} else if r.resolved[key] = raw; !isList {
		return []*Reader{r.child(Table{"": raw}, key, 0)}
	}
	items := make([]*Reader, len(list))
	for i, item := range list {
		items[i] = r.child(Table{"": item}, key, i+1)
	}
	return items
}

// Table returns a reader of a sub-table, which is empty if the key is not given.
func (r *Reader) Table(key string) *Reader {
	child := r.child(nil, key, 0)
	if raw := r.Raw(key); raw != nil {
		child.table, _ = typed[Table](r, key, "a table", raw)
		r.resolved[key] = child.resolved
	}
	return child
}

// Tables returns readers of an array of tables.
func (r *Reader) Tables(key string) []*Reader {
	raw := r.Raw(key)
	if raw == nil {
		return nil
	}
	list, isList := raw.([]Value)
	if !isList {
		r.wrongType(key, "a list of tables, as from [["+r.Name(key)+"]]", raw)
	}
	children, resolved := make([]*Reader, 0, len(list)), make([]Value, 0, len(list))
	for i, item := range list {
		child := r.child(nil, key, i+1)
		if table, ok := typed[Table](child, "", "a table", item); ok {
			child.table, child.parent = table, r
			children, resolved = append(children, child), append(resolved, child.resolved)
		}
	}
	r.resolved[key] = resolved
	return children
}
