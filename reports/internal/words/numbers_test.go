package words

import (
	"math"
	"testing"
)

func TestNumbersInWords(t *testing.T) {
	for _, c := range [][2]string{
		{Short(1.231, Up), "1.24"}, {Short(1.239, Down), "1.23"}, {Short(1.1, Up), "1.1"}, {Short(0.29, Down), "0.29"},
		{Short(0.00123, Nearest), "0.0012"}, {Short(0, Up), "0"}, {Short(100, Nearest), "100"},
		{Round(12.3456, 0), "12.35"}, {Round(12.3456, 0.5), "12.35"}, {Round(12, 3), "12.0"}, {Round(1200, 0), "1200"},
		{Round(0, 0.05), "0.000"}, {Round(1234.5678, 0.001), "1234.6"}, {Round(math.NaN(), 1), ""},
		{Percent(0.9999), "99.9"}, {Percent(0.004), "0.4"}, {Percent(1), "100"},
		{WholePercent(0.9999), ">99%"}, {WholePercent(0.004), "<1%"}, {WholePercent(0), "0%"},
		{Counted("1", "order"), "1 order"}, {Counted(Count(1200), "order"), "1,200 orders"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
