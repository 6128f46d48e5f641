package calendar

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPeekAgreesWithAScan(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for slots := 1; slots < 70; slots++ {
		calendar, times := New(slots), slices.Repeat([]int64{100}, slots)
		calendar.Clear(100)
		for range 200 {
			slot := random.IntN(slots)
			times[slot] = random.Int64N(20)
			calendar.Set(slot, times[slot])
			if time, first := calendar.Peek(); time != slices.Min(times) || times[first] != time {
				t.Fatalf("got %d in slot %d of %v", time, first, times)
			}
		}
	}
}
