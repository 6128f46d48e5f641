package models

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestTimeIsExactInDecimals(t *testing.T) {
	for want, time := range map[string]Time{
		"0.3": TimeOf(0.1) + TimeOf(0.2), "-1.5": TimeOf(-1.5), "12": TimeOf(12), "0.000001": 1, "1000000000000": TimeOf(math.Inf(1)),
	} {
		if got := time.String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestWorkFinishesAroundStops(t *testing.T) {
	shop := &Shop{Machines: NumberedMachines(1)}
	stops := UnitStops(shop, []Outage{{Start: 8, End: 24, Every: 24}, {Start: 26, End: 27}, {Start: 20, End: 25}})[0]
	for _, c := range []struct {
		ready, work Time
		restart     bool
		want        Time
	}{{0, 8, false, 8}, {8, 0, false, 25}, {6, 4, false, 28}, {6, 4, true, 31}, {0, 9, true, Horizon}} {
		if got := stops.Finish(c.ready, c.work, c.restart); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestRoutesAreUniformAndObeyTheirRule(t *testing.T) {
	for _, revisits := range []bool{false, true} {
		routing := Routing{Machines: 3, Operations: [2]int{3, 3}, Times: [2]int{1, 2}, Revisits: revisits}
		source, deck, ops := rand.NewPCG(1, 2), []int{0, 1, 2}, make([]Operation, 3)
		const draws = 24_000
		routes := map[[3]int]float64{}
		for range draws {
			routing.Draw(source, deck, ops)
			routes[[3]int{ops[0].Machine(), ops[1].Machine(), ops[2].Machine()}]++
		}
		want := map[bool]int{false: 3 * 2 * 1, true: 3 * 2 * 2}[revisits]
		for route, count := range routes {
			expected := draws / float64(want)
			if len(routes) != want || route[0] == route[1] || route[1] == route[2] || math.Abs(count-expected) > 4*math.Sqrt(expected) {
				t.Errorf("revisits %v: %v came %v times, among %d routes", revisits, route, count, len(routes))
			}
		}
	}
}
