package lanes

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
)

// onBothPaths runs a test with the assembly, where this processor has it, and without.
func onBothPaths(t *testing.T, test func(t *testing.T)) {
	defer func(had bool) { vectors = had }(vectors)
	if vectors {
		t.Run("vectors", test)
	}
	vectors = false
	t.Run("portable", test)
}

// rising has from, from + 1, ... in its lanes.
func rising(from int32) (row Row) {
	for lane := range row {
		row[lane] = from + int32(lane)
	}
	return row
}

func same(time int32) Row { return Row(slices.Repeat([]int32{time}, Width)) }

// A step of 4 after a setup of 1 is ready at 0 to 15. Its unit stops from 6 to 9, and from 12 to 13.
func TestEachWayToMeetAStop(t *testing.T) {
	onBothPaths(t, func(t *testing.T) {
		for name, c := range map[string]struct {
			way  AtStop
			want Row
		}{
			"pause":    {Pause, Row{5, 6, 10, 11, 12, 14, 15, 15, 15, 15, 16, 17, 18, 18, 19, 20}},
			"restart":  {Restart, Row{5, 6, 18, 18, 18, 18, 18, 18, 18, 18, 18, 18, 18, 18, 19, 20}},
			"continue": {Continue, Row{5, 6, 7, 8, 9, 10, 14, 14, 14, 14, 15, 16, 18, 18, 19, 20}},
			"avoid":    {Avoid(2), Row{5, 6, 7, 8, 14, 14, 14, 14, 14, 14, 18, 18, 18, 18, 19, 20}},
		} {
			shop := Shop{Slots: []Slot{{}}, Setups: []int32{1}, Stops: []Stop{{6, 9}, {12, 13}, NoStop}, FirstStop: []int32{0}, AtStop: []AtStop{3: c.way}}
			f := Futures{Rows: []Row{2: rising(0), 3: same(4)}, Setup: make([]int32, 2)}
			if shop.Time(&f, []Step{{End: 1, Before: 2, Time: 3}}, 0); f.Rows[1] != c.want {
				t.Errorf("%s: the ends are %v", name, f.Rows[1])
			}
		}
	})
}

// The ends are 0 to 15.
func TestEachKindOfCost(t *testing.T) {
	onBothPaths(t, func(t *testing.T) {
		for name, c := range map[string]struct {
			shop Shop
			want float32
		}{
			"a sharp hinge":   {Shop{Summed: []Term{{Target: 12, Ramp: 1, Rise: 1, Slope: 2}}}, 2 * (1 + 2 + 3)},
			"a rounded hinge": {Shop{Summed: []Term{{Target: 11, Ramp: 2, Slope: 1}}}, 0.5 + 2 + 4 + 6},
			"a rise":          {Shop{Summed: []Term{{Target: 11, Ramp: 2, Rise: 5}}}, 5 + 10 + 10 + 10},
			"a rate":          {Shop{Rates: []Rate{{Cost: 0.5}}}, 60},
			"the worst":       {Shop{Worst: []Term{{Target: -1, Ramp: 1, Rise: 3}, {Target: 10, Ramp: 1, Rise: 0.5, Slope: 1}}}, 14*3 + 4 + 5},
		} {
			c.shop.Slots = []Slot{{End: 1}}
			f := Futures{Rows: []Row{1: rising(0)}}
			c.shop.Time(&f, nil, 0)
			if got := c.shop.Price(&f, nil); got != c.want {
				t.Errorf("%s costs %v, want %v", name, got, c.want)
			}
		}
	})
}

// Two jobs of 4 share a unit, and are due at 30 and at 10 to 25. The second comes last, so the first
// starts 8 before the second's due date. A stop from 14 to 17 then pushes both back.
func TestHeldStepsStartAsLateAsTheirLimitsAllow(t *testing.T) {
	onBothPaths(t, func(t *testing.T) {
		shop := Shop{Slots: []Slot{{}}, Holds: []Hold{1: {Rate: 1, Late: 3, After: 6}, 2: {Rate: 2, Late: 4, After: 7}}, Limits: []uint16{8}}
		f := Futures{Rows: []Row{5: same(4), 6: same(30), 7: rising(10), 8: same(math.MaxInt32)}, Setup: make([]int32, 3)}
		steps := []Step{{End: 1, Time: 5}, {End: 2, Time: 5}}
		shop.Time(&f, steps, 0)
		if got := shop.Price(&f, steps); f.Rows[3] != rising(2) || f.Rows[4] != rising(6) || got != -(32+120)-2*(96+120) {
			t.Errorf("the starts are %v and %v, at a cost of %v", f.Rows[3], f.Rows[4], got)
		}
		shop.Setups, shop.Stops, shop.FirstStop, shop.AtStop = []int32{0}, []Stop{{14, 17}, NoStop}, []int32{0}, []AtStop{5: Pause}
		shop.Time(&f, steps, 0)
		if shop.Delay(&f, steps); f.Rows[4] != (Row{6, 7, 8, 9, 10, 10, 10, 10, 11, 12, 13, 17, 18, 19, 20, 21}) || f.Rows[3][15] != 17 || f.Rows[3][14] != 13 {
			t.Errorf("with the stop the starts are %v and %v", f.Rows[3], f.Rows[4])
		}
	})
}

// anyShop draws steps with times of any size, and futures for them. Rows come in sets of one for each
// step: ends, times, and latest starts.
func anyShop(t *rapid.T) (shop Shop, f Futures, steps []Step) {
	whole := func(name string, least, most int) int { return rapid.IntRange(least, most).Draw(t, name) }
	n, slots, size := whole("steps", 0, 12), whole("slots", 1, 4), 1<<whole("size", 2, 23)
	real := func(name string) float32 { return rapid.Float32Range(0, 3).Draw(t, name) }
	setups, stops, holds := whole("setups", 0, 1) == 1, whole("stops", 0, 2) == 2, whole("holds", 0, 1) == 1
	f = Futures{Rows: make([]Row, 3*n+1+slots), Setup: make([]int32, n+1)}
	for row := n + 1; row < len(f.Rows); row++ {
		for lane, seed := range rapid.SliceOfN(rapid.IntRange(0, size), Width, Width).Draw(t, "times") {
			f.Rows[row][lane] = int32(seed)
		}
	}
	families := 0
	if setups || stops {
		families, shop.Setups = 2, make([]int32, 6)
		for i := range shop.Setups {
			shop.Setups[i] = int32(whole("setup", 0, size))
		}
	}
	shop.AtStop = make([]AtStop, len(f.Rows))
	for slot := range slots {
		shop.Slots, shop.Limits = append(shop.Slots, Slot{uint16(3*n + 1 + slot), uint16(whole("family", 0, families))}), append(shop.Limits, uint16(3*n+1+slot))
		shop.FirstStop = append(shop.FirstStop, int32(len(shop.Stops)))
		for from := 0; stops; {
			if whole("more stops", 0, 4) == 0 {
				shop.Stops = append(shop.Stops, NoStop)
				break
			}
			stop := Stop{From: int32(from + whole("open", 0, size))}
			stop.To = min(Most/4, stop.From+int32(whole("closed", 1, size)))
			shop.Stops, from = append(shop.Stops, stop), int(stop.To)
		}
		term := Term{int32(slot), int32(whole("target", -size, 4*size)), 1 + real("ramp")*float32(size), real("rise"), real("slope")}
		shop.Summed, shop.Rates = append(shop.Summed, term), append(shop.Rates, Rate{int32(slot), real("rate")})
		if term.Rise = real("rise"); whole("worst", 0, 1) == 1 {
			shop.Worst = append(shop.Worst, term)
		}
	}
	if holds {
		shop.Holds = make([]Hold, n+1)
	}
	for i := range n {
		steps = append(steps, Step{
			End: uint16(i + 1), Before: uint16(whole("before", 0, i)), Time: uint16(n + 1 + i), Slot: uint16(whole("slot", 0, slots-1)),
			Family: uint16(whole("family", 0, families)), Setups: uint32(whole("list", 0, 3)),
		})
		shop.AtStop[n+1+i] = rapid.SampledFrom([]AtStop{Pause, Restart, Continue, Avoid(int32(size / 2))}).Draw(t, "way")
		if holds {
			shop.Holds[i+1] = Hold{real("holding"), uint16(2*n + 1 + i), uint16(whole("after", 2*n+2+i, 3*n+1))}
		}
	}
	return shop, f, steps
}

func TestVectorsGiveTheSameBitsAsPortableCode(t *testing.T) {
	if !vectors {
		t.Skip("this processor runs only the portable code")
	}
	defer func() { vectors = true }()
	shoptest.Property(t, func(t *rapid.T) {
		shop, f, steps := anyShop(t)
		from := rapid.IntRange(0, len(steps)).Draw(t, "from")
		run := func(assembly bool, from int) (Futures, uint32) {
			own := Futures{slices.Clone(f.Rows), slices.Clone(f.Setup)}
			vectors = assembly
			shop.Time(&own, steps[:from], 0)
			shop.Time(&own, steps, from)
			return own, math.Float32bits(shop.Price(&own, steps))
		}
		want, wantCost := run(false, 0)
		for _, assembly := range []bool{false, true} {
			if got, cost := run(assembly, from); cost != wantCost || !reflect.DeepEqual(got, want) {
				t.Fatalf("with assembly = %v the cost is %x and not %x, and the rows are\n%v\n%v", assembly, cost, wantCost, got, want)
			}
		}
	})
}
