// Package digest hashes Go values by reflection, for the keys of stored work. Every field counts, exported or not,
// unless [leftOut] names it. So a field that is added to the model is in the keys without anyone's remembering it.
package digest

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"hash"
	"reflect"
	"slices"
	"sync"
	"unsafe"

	"github.com/shopsim/shopsim/models"
)

// leftOut has the fields that do not count.
var leftOut = map[reflect.Type][]string{
	// These say which file something came from. Work is found again after a file has been renamed.
	reflect.TypeFor[models.Shop]():    {"Name"},
	reflect.TypeFor[models.Booking](): {"Origin"},
	// These are indexes that follow from the other fields, and may have millions of entries.
	reflect.TypeFor[models.Setups]():       {"shared", "own", "tables"},
	reflect.TypeFor[models.WorkingHours](): {"units", "machines"},
}

// Sum is the hash of some values.
type Sum [sha256.Size]byte

// Of returns the hash of some values, and of all that they point to. It is the same in every process of one build.
// It panics at a function or a channel, which have no content to hash. The values must hold no cycle.
func Of(values ...any) Sum {
	w := &writer{hash: sha256.New()}
	w.value(reflect.ValueOf(values))
	w.hash.Write(w.pending)
	return Sum(w.hash.Sum(nil))
}

// part is a stretch of a value's memory. Asking reflection for each field instead would add 5% to a run of a large order book.
type part struct {
	offset, size uintptr
	// reference is the type of a part that points elsewhere. It is nil for a run of numbers and switches.
	reference reflect.Type
}

// layouts has the parts of each type that has been met.
var layouts sync.Map

func partsOf(t reflect.Type) []part {
	parts, known := layouts.Load(t)
	if !known {
		parts, _ = layouts.LoadOrStore(t, appendParts(nil, t, 0))
	}
	return parts.([]part)
}

// appendParts adds those of a type that lies at an offset. The padding between fields is in none.
func appendParts(parts []part, t reflect.Type, offset uintptr) []part {
	switch t.Kind() {
	case reflect.Func, reflect.Chan, reflect.Uintptr, reflect.UnsafePointer:
		panic(fmt.Sprintf("digest: a %v cannot be part of a key", t))
	case reflect.String, reflect.Slice, reflect.Pointer, reflect.Map, reflect.Interface:
		return append(parts, part{offset, t.Size(), t})
	case reflect.Struct:
		for field := range t.Fields() {
			if !slices.Contains(leftOut[t], field.Name) {
				parts = appendParts(parts, field.Type, offset+field.Offset)
			}
		}
		return parts
	case reflect.Array:
		for i := range uintptr(t.Len()) {
			parts = appendParts(parts, t.Elem(), offset+i*t.Elem().Size())
		}
		return parts
	}
	if last := len(parts) - 1; last >= 0 && parts[last].reference == nil && parts[last].offset+parts[last].size == offset {
		parts[last].size += t.Size()
		return parts
	}
	return append(parts, part{offset: offset, size: t.Size()})
}

// writer encodes values so that no two of one type give the same bytes.
type writer struct {
	pending []byte
	// hash, if set, takes the pending bytes whenever there are many.
	hash hash.Hash
}

func (w *writer) count(n int) { w.pending = binary.AppendUvarint(w.pending, uint64(n)) }

func (w *writer) text(text string) {
	w.count(len(text))
	w.pending = append(w.pending, text...)
}

func (w *writer) value(v reflect.Value) {
	addressable := reflect.New(v.Type())
	addressable.Elem().Set(v)
	w.items(v.Type(), addressable.UnsafePointer(), 1)
}

// items writes so many values that follow each other in memory.
func (w *writer) items(t reflect.Type, first unsafe.Pointer, n int) {
	const chunk = 16 << 10
	parts, size := partsOf(t), t.Size()
	w.count(1 + n) // 0 stands for nil
	for i := range uintptr(n) {
		for _, p := range parts {
			at := unsafe.Add(first, i*size+p.offset)
			if p.reference == nil {
				w.pending = append(w.pending, unsafe.Slice((*byte)(at), p.size)...)
			} else {
				w.follow(p.reference, at)
			}
		}
		if len(w.pending) >= chunk && w.hash != nil {
			w.hash.Write(w.pending)
			w.pending = w.pending[:0]
		}
	}
}

// follow writes what the reference at an address points to.
func (w *writer) follow(t reflect.Type, at unsafe.Pointer) {
	// Each kind of reference begins with a pointer.
	switch kind, target := t.Kind(), *(*unsafe.Pointer)(at); {
	case kind == reflect.String:
		w.text(*(*string)(at))
	case target == nil:
		w.count(0)
	case kind == reflect.Pointer:
		w.items(t.Elem(), target, 1)
	case kind == reflect.Slice:
		w.items(t.Elem(), target, len(*(*[]struct{})(at)))
	case kind == reflect.Map:
		w.entries(reflect.NewAt(t, at).Elem())
	default:
		content := reflect.NewAt(t, at).Elem().Elem()
		w.text(content.Type().String())
		w.value(content)
	}
}

// entries writes a map in the order of its entries' bytes.
func (w *writer) entries(v reflect.Value) {
	var entries [][]byte
	for key, value := range v.Seq2() {
		var entry writer
		entry.value(key)
		entry.value(value)
		entries = append(entries, entry.pending)
	}
	slices.SortFunc(entries, bytes.Compare)
	w.count(1 + len(entries))
	w.pending = append(w.pending, bytes.Join(entries, nil)...)
}
