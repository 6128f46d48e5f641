// Package store keeps finished pieces of work in a folder, under keys that cover all that
// determines them.
//
// Pieces are gathered into immutable pack files, each named after the hash of its content. So any
// number of processes can add to one folder without locks, folders can be merged by copying, and
// damage shows as a wrong name.
package store

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"sync"

	"github.com/shopsim/shopsim/scenarios/results"
)

// Key identifies a sequence of numbered items, such as the replications of one policy on one problem.
type Key [16]byte

// KeyOf returns the key for some content.
func KeyOf(content []byte) Key {
	sum := sha256.Sum256(content)
	return Key(sum[:])
}

// Piece holds the items from First up to End of a key.
type Piece struct {
	First, End int

	pack         *pack
	offset, size int
}

// Part returns so many bytes of a piece, for [Store.Read].
func (p Piece) Part(offset, size int) Piece {
	p.offset, p.size = p.offset+offset, size
	return p
}

// pack is a file. While it may yet be superseded, here or by another process, it is also a buffer.
type pack struct {
	name   string
	buffer []byte
}

// A pack is a run of pieces, each a header and then its content.
const headerSize = len(Key{}) + 3*4

const (
	extension = ".pack"
	// fullPack bounds the memory that unwritten pieces take.
	fullPack = 4 << 20
	// A pack below smallPack is superseded by one with more in it. Otherwise hours of slow work
	// would leave a file for each flush.
	smallPack     = 128 << 10
	mostOpenFiles = 64
)

// Store is an open folder of pieces. It is safe for concurrent use.
type Store struct {
	dir string
	// Damaged counts the files that were found damaged on opening, and removed.
	Damaged int

	mutex   sync.Mutex
	pieces  map[Key][]Piece
	pending *pack
	flushed int // of the pending pack's bytes
	files   map[string]*os.File
}

// Open indexes the pieces in a folder that have a wanted key. It stops if progress, which hears of
// each file, returns an error.
func Open(dir string, wanted func(Key) bool, progress func(done, total int) error) (*Store, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fmt.Errorf("%w %s cannot hold finished work; if a file has that name, move it: %w", results.ErrBadFolder, dir, err)
	}
	results.RemovePartial(dir)
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	s := &Store{dir: dir, pieces: map[Key][]Piece{}, pending: &pack{}, files: map[string]*os.File{}}
	for i, entry := range entries {
		if err := progress(i, len(entries)); err != nil {
			return nil, err
		}
		name := entry.Name()
		if !isPack.MatchString(name) || !entry.Type().IsRegular() {
			continue
		}
		content, err := os.ReadFile(filepath.Join(dir, name))
		if errors.Is(err, os.ErrNotExist) {
			continue // another process has removed it
		} else if err != nil {
			return nil, err
		}
		switch {
		case nameOf(content) == name && len(content) < smallPack:
			s.index(&pack{name, content}, content, wanted)
		case nameOf(content) == name:
			s.index(&pack{name: name}, content, wanted)
		default:
			s.Damaged++
			_ = os.Remove(filepath.Join(dir, name)) // if it stays, it is passed over again
		}
	}
	return s, nil
}

var isPack = regexp.MustCompile(`^[0-9a-f]{32}\` + extension + `$`)

func nameOf(content []byte) string {
	key := KeyOf(content)
	return hex.EncodeToString(key[:]) + extension
}

func (s *Store) index(p *pack, content []byte, wanted func(Key) bool) {
	for offset := 0; offset+headerSize <= len(content); {
		key, numbers := Key(content[offset:]), content[offset+len(Key{}):]
		field := func(i int) int { return int(binary.LittleEndian.Uint32(numbers[4*i:])) }
		piece := Piece{First: field(0), End: field(1), pack: p, offset: offset + headerSize, size: field(2)}
		if offset = piece.offset + piece.size; offset <= len(content) && wanted(key) {
			s.pieces[key] = append(s.pieces[key], piece)
		}
	}
}

// Put adds a piece. It is safe on disk after the next Flush.
func (s *Store) Put(key Key, first, end int, content []byte) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	p := s.pending
	p.buffer = append(p.buffer, key[:]...)
	for _, field := range []int{first, end, len(content)} {
		p.buffer = binary.LittleEndian.AppendUint32(p.buffer, uint32(field))
	}
	s.pieces[key] = append(s.pieces[key], Piece{first, end, p, len(p.buffer), len(content)})
	if p.buffer = append(p.buffer, content...); len(p.buffer) >= fullPack {
		return s.flush()
	}
	return nil
}

// Flush writes the pieces that have been put since the last one.
func (s *Store) Flush() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.flush()
}

func (s *Store) flush() error {
	p := s.pending
	if len(p.buffer) == s.flushed {
		return nil
	}
	name := nameOf(p.buffer)
	err := results.WriteFile(filepath.Join(s.dir, name), func(w io.Writer) error {
		_, err := w.Write(p.buffer)
		return err
	})
	if err != nil {
		return fmt.Errorf("storing finished work: %w", err)
	}
	if p.name != "" {
		_ = os.Remove(filepath.Join(s.dir, p.name)) // if it stays, it only repeats the new one
	}
	if p.name, s.flushed = name, len(p.buffer); s.flushed >= smallPack {
		s.pending, s.flushed, p.buffer = &pack{buffer: p.buffer[:0]}, 0, nil
	}
	return nil
}

// Pieces returns a key's pieces in order of their first item. They may overlap.
func (s *Store) Pieces(key Key) []Piece {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.SortedStableFunc(slices.Values(s.pieces[key]), func(a, b Piece) int { return cmp.Compare(a.First, b.First) })
}

// Missing returns the stretches of items from first up to end that sorted pieces do not hold.
func Missing(pieces []Piece, first, end int) [][2]int {
	var gaps [][2]int
	for _, piece := range pieces {
		if piece.First > first && first < end {
			gaps = append(gaps, [2]int{first, min(piece.First, end)})
		}
		first = max(first, piece.End)
	}
	if first < end {
		gaps = append(gaps, [2]int{first, end})
	}
	return gaps
}

// Read returns a piece's content, in buffer if that is large enough.
func (s *Store) Read(piece Piece, buffer []byte) ([]byte, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	buffer = slices.Grow(buffer[:0], piece.size)[:piece.size]
	name := piece.pack.name
	if piece.pack.buffer != nil {
		copy(buffer, piece.pack.buffer[piece.offset:])
		return buffer, nil
	}
	file := s.files[name]
	if file == nil {
		if len(s.files) == mostOpenFiles {
			s.closeFiles()
		}
		var err error
		if file, err = os.Open(filepath.Join(s.dir, name)); err != nil {
			return nil, err
		}
		s.files[name] = file
	}
	_, err := file.ReadAt(buffer, int64(piece.offset))
	return buffer, err
}

func (s *Store) closeFiles() {
	for _, file := range s.files {
		_ = file.Close() // it was only read
	}
	clear(s.files)
}

// Close flushes the store and lets go of its files.
func (s *Store) Close() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.closeFiles()
	return s.flush()
}
