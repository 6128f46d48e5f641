package results

import (
	"sort"

	"github.com/shopsim/shopsim/models"
)

// Stretch is the time from one instant to another.
type Stretch struct {
	Start models.Time `json:"start"`
	End   models.Time `json:"end"`
}

// Stretches are in order, and do not overlap.
type Stretches []Stretch

// Touching returns the stretches that share some time with another. They are not copied.
func (s Stretches) Touching(other Stretch) Stretches {
	s = s[sort.Search(len(s), func(i int) bool { return s[i].End > other.Start }):]
	n := sort.Search(len(s), func(i int) bool { return s[i].Start >= other.End })
	return s[:n:n]
}

// Gaps returns the parts of another stretch that these leave free.
func (s Stretches) Gaps(within Stretch) (gaps Stretches) {
	from := within.Start
	for _, taken := range s.Touching(within) {
		if taken.Start > from {
			gaps = append(gaps, Stretch{from, taken.Start})
		}
		from = taken.End
	}
	if from < within.End {
		gaps = append(gaps, Stretch{from, within.End})
	}
	return gaps
}

func (s Stretches) inOrder() bool {
	for i := range s {
		if s[i].End <= s[i].Start || i > 0 && s[i].Start < s[i-1].End {
			return false
		}
	}
	return true
}
