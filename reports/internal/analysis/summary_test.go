package analysis

import (
	"strings"
	"testing"
)

func TestASingleRunHasADifferenceWithoutAnInterval(t *testing.T) {
	byPolicy := makespans([]float64{7}, []float64{5})
	r, text := runOf(nil, byPolicy), &strings.Builder{}
	s := &summary{Manifest: r.Manifest}
	if err := s.row(&r.Points[0], 1, byPolicy).WriteLine(text); err != nil || text.String() != "b,makespan,1,5,,,,5,5,-2,,,1,0,,,,,\n" {
		t.Errorf("got %q and %v", text, err)
	}
}
