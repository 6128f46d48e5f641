package grid

import "testing"

func FuzzScanSheet(f *testing.F) {
	f.Add([]byte(`<x:row r="2" hidden="1"><x:c r="B2" s='3' t="str"><x:f>A1</x:f><x:v/></x:c><c/></x:row><mergeCell ref="A1:B9"/>`))
	f.Fuzz(func(t *testing.T, sheet []byte) {
		s := scanSheet(sheet)
		if s.padded < 0 || len(s.marks) > len(sheet) {
			t.Errorf("%d marks and %d cells", len(s.marks), s.padded)
		}
		rows := []Row{new(cellPool).row(1, []string{"a", "b"}), new(cellPool).row(2, []string{"c"})}
		if err := s.fillMerged(rows); err == nil && rows[0].At(0).Text != "a" {
			t.Errorf("the first cell became %q", rows[0].At(0).Text)
		}
	})
}
