package digest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/models"
)

func TestValuesThatPrintAlikeHaveDifferentSums(t *testing.T) {
	seen := map[Sum]int{}
	for i, sum := range []Sum{
		Of(), Of(nil), Of(1), Of("1"), Of(1.0), Of(1, 1), Of([]string{"a b"}), Of([]string{"a", "b"}), Of([]string{"ab", ""}),
		Of([]int(nil)), Of([]int{}), Of([][]int{{1}, {}}), Of([][]int{{}, {1}}), Of((*int)(nil)), Of(new(0)),
		Of(map[int]int{1: 2, 3: 4}), Of(map[int]int{1: 4, 3: 2}),
	} {
		if other, taken := seen[sum]; taken {
			t.Errorf("values %d and %d have one sum", other, i)
		}
		seen[sum] = i
	}
}

func TestAddressesAndTheOrderOfAMapDoNotCount(t *testing.T) {
	squares := func() map[int]*int {
		m := map[int]*int{}
		for i := range 100 {
			m[i] = new(i * i)
		}
		return m
	}
	if a, b := Of(squares()), Of(squares()); a != b {
		t.Error("equal maps have different sums")
	}
}

func TestAFieldWithoutContentIsNotPassedOver(t *testing.T) {
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.Contains(cause, "func() cannot be part of a key") {
			t.Error(cause)
		}
	}()
	Of(struct{ hook func() }{})
}

func TestFieldsThatAreLeftOutExist(t *testing.T) {
	for owner, names := range leftOut {
		for _, name := range names {
			if _, found := owner.FieldByName(name); !found {
				t.Errorf("%v has no field %s", owner, name)
			}
		}
	}
}

func BenchmarkOrderBook(b *testing.B) {
	shop := &models.Shop{Jobs: make([]models.Job, 20_000)}
	for j := range shop.Jobs {
		job := &shop.Jobs[j]
		job.Name, job.Due, job.Weight = fmt.Sprint("J", j), models.TimeOf(float64(j)), 2
		for step := range 5 + j%4 {
			job.Operations = append(job.Operations, models.NewOperation(step, models.TimeOf(float64(1+j%99)), 0))
		}
	}
	for b.Loop() {
		Of(shop)
	}
}
