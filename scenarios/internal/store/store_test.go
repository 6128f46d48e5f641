package store

import (
	"bytes"
	"os"
	"slices"
	"testing"
)

func open(t *testing.T, dir string) *Store {
	s, err := Open(dir, func(Key) bool { return true }, func(int, int) error { return nil })
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func TestManyFlushesLeaveFewFilesAndAReaderKeepsWhatItFound(t *testing.T) {
	const pieces, size = 100, 5000
	dir, key := t.TempDir(), KeyOf(nil)
	content := func(n int) []byte { return bytes.Repeat([]byte{byte(n)}, size) }
	writer := open(t, dir)
	var early *Store
	for n := range pieces {
		if err := writer.Put(key, n, n+1, content(n)); err != nil {
			t.Fatal(err)
		}
		if err := writer.Flush(); err != nil {
			t.Fatal(err)
		}
		if n == 39 {
			early = open(t, dir)
		}
	}
	if files, _ := os.ReadDir(dir); len(files) > pieces*size/smallPack+1 {
		t.Errorf("%d files", len(files))
	}
	for s, want := range map[*Store]int{writer: pieces, early: 40, open(t, dir): pieces} {
		found := s.Pieces(key)
		for n, piece := range found {
			if got, err := s.Read(piece, nil); err != nil || !bytes.Equal(got, content(n)) {
				t.Fatalf("piece %d of %d: %v", n, want, err)
			}
		}
		if len(found) != want {
			t.Errorf("%d pieces, not %d", len(found), want)
		}
	}
}

func TestMissingFindsTheGapsBetweenOverlappingPieces(t *testing.T) {
	pieces := []Piece{{First: 2, End: 6}, {First: 3, End: 4}, {First: 8, End: 9}, {First: 20, End: 30}}
	if got, want := Missing(pieces, 1, 12), [][2]int{{1, 2}, {6, 8}, {9, 12}}; !slices.Equal(got, want) {
		t.Errorf("%v, not %v", got, want)
	}
}
