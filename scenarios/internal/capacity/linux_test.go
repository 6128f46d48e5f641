//go:build linux

package capacity

import (
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"
)

func TestTheTightestControlGroupBoundsMemory(t *testing.T) {
	root := t.TempDir()
	file := func(text string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(text)} }
	if err := os.CopyFS(root, fstest.MapFS{
		"new": file("0::/job/step\n"), "job/step/memory.max": file("max\n"), "job/memory.max": file("3000\n"), "memory.max": file("9000\n"),
		"old": file("4:cpu:/job\n3:memory:/job\n"), "memory/memory.limit_in_bytes": file("700\n"),
	}); err != nil {
		t.Fatal(err)
	}
	for list, want := range map[string]float64{"new": 3000, "old": 700, "none": unknown} {
		if got := groupLimit(filepath.Join(root, list), root); got != want {
			t.Errorf("%s: got %v, want %v", list, got, want)
		}
	}
}
