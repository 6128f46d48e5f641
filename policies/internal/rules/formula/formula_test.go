package formula

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

// probe notes the index of job 0 when machine 0 chooses at time 5.
type probe struct {
	*dispatch.Rule
	index float64
}

func (p *probe) Choose(s *sim.State, _ int, queue []sim.Waiting) sim.Decision {
	if at := dispatch.Position(queue, 1); at >= 0 && s.Now() == shoptest.T(5) {
		p.index = p.Index(dispatch.Choice{State: s}, &queue[at])
	}
	return sim.Start(0)
}

// Job 0 is released at 1 and is at its second of three steps, with another of length 8 beside it
// and one of length 7 waiting at its next machine.
func indexOf(f *Formula) (float64, error) {
	problem := shoptest.Problem(shoptest.Job(1, 33, 2, 2, 4, 0, 6, 1, 6), shoptest.Job(5, 9, 1, 0, 8), shoptest.Job(0, 9, 1, 1, 9), shoptest.Job(1, 9, 1, 1, 7))
	p := &probe{Rule: f.Rule().For(problem)}
	err := sim.NewFloor(problem, sim.Options{}).Run(context.Background(), p, sim.Future{})
	return p.index, err
}

var values = map[string]float64{
	"t": 5, "p": 6, "R": 12, "P": 16, "r": 1, "d": 33, "w": 2, "h": 0, "pbar": 7, "p̄": 7, "joined": 5, "odd": 21, "steps": 2,
	"queue": 2, "queue_work": 14, "next_p": 6, "next_queue": 1, "next_work": 7,
	"1 + 2 * -p − 4 / w":                                                          -13,
	"min(p, w, t) + max(p, w, t)":                                                 8,
	"pow(w, 3) + sqrt(P) + abs(r - t)":                                            16,
	"floor(t / w) + ceil(t / w) + ln(1)":                                          5,
	"exp(log(p) - log(p)) + 1e1":                                                  11,
	"(p > w) + (p <= w) + (p == 6 && !h)":                                         2,
	"(p != 6 || t >= 5) + (t < 5)":                                                1,
	"ifelse(w > 5, sqrt(-w), t)":                                                  5,
	"h / h + h * (p / h) + ln(h) - ln(h)":                                         0,
	"(p < 6) + 2*(p <= 6) + 4*(p > 6) + 8*(p >= 6) + 16*(w < p) + 32*(w >= p)":    2 + 8 + 16,
	"(p && h) + 2*(h && p) + 4*(r && r) + 8*(h || h) + 16*(r || h) + 32*(h || r)": 4 + 16 + 32,
	"ifelse(r, p, t) + (p != w) + (p == w) + +w":                                  9,
	"min(p, t, w) * max(r, w, p)":                                                 12,
	"floor(p / 4) + 10*ceil(p / 4)":                                               21,
	"sqrt(P) * t + sqrt(t + 4)":                                                   23,
	"exp(h) + pow(next_p, w) + sqrt(next_work + 2)":                               40,
	"1/h - 1/h + 0 * (1/0)":                                                       0,
	"p / -h":                                                                      math.Inf(1),
}

func TestFormulasHaveTheirValues(t *testing.T) {
	for source, want := range values {
		f, err := Compile(source, nil)
		if err != nil {
			t.Fatal(source, err)
		}
		if got, err := indexOf(f); got != want || err != nil {
			t.Errorf("%s is %v, want %v; %v", source, got, want, err)
		}
	}
}

var mistakes = map[string]string{
	"p̄ + slak * k":                 `position 6: unknown name "slak"`,
	"k * maximum(p, w)":             `position 5: unknown function "maximum"`,
	"k * max(p)":                    "takes two or more",
	"k * ln(p, w)":                  "takes 1, not 2",
	"k + ":                          "position 5: expected operand",
	"p ^ k":                         "pow(x, y)",
	"k // w":                        "position 3",
	"k % 2":                         "position 3: % is not an operator",
	`k + "p"`:                       "position 5: expected a number",
	"k + w.x":                       "position 5",
	"":                              "position 1",
	"p":                             "constants.k is not used",
	"k ** 2":                        "position 3: ** is not an operator",
	"^k":                            "position 1: ^ is not an operator here; for a power",
	"k + &p":                        "position 5: expected a number",
	"k + max(p, w...)":              "position 5: expected a number",
	"k + pow(p)":                    "takes 2, not 1",
	strings.Repeat("(", 999):        "position 51: nested more than 50 deep",
	"k" + strings.Repeat(" ", 2000): "longer than 2000 bytes",
}

func TestMistakesHaveTheirPosition(t *testing.T) {
	for source, want := range mistakes {
		if _, err := Compile(source, map[string]float64{"k": 1}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s gives %v, want %s", source, err, want)
		}
	}
}

func TestConstantsHaveTheirValuesAndNamesOfTheirOwn(t *testing.T) {
	// This is as long as a formula may be, with more brackets than may be nested.
	source := "k * p" + strings.Repeat(" + (b)", 60)
	f, err := Compile(source+strings.Repeat("\n", 2000-len(source)), map[string]float64{"k": 3, "b": 0.5})
	if err != nil {
		t.Fatal(err)
	}
	if got, err := indexOf(f); got != 18+30 || err != nil {
		t.Errorf("got %v and %v", got, err)
	}
	for _, name := range []string{"p", "max"} {
		if _, err := Compile("p", map[string]float64{name: 1}); err == nil || !strings.Contains(err.Error(), "already has a meaning") {
			t.Errorf("%s gives %v", name, err)
		}
	}
}

func TestAConstantMayHideTheSetupTime(t *testing.T) {
	if f, err := Compile("s", map[string]float64{"s": 2}); err != nil || f.NeedsDueDates {
		t.Error(err)
	}
}

// What can change while an operation waits must be read at the choice, however costly its term.
func TestOnlyWhatIsFixedIsComputedAsAnOperationJoinsItsQueue(t *testing.T) {
	changing := []string{"t", "s", "pbar", "queue", "queue_work", "next_queue", "next_work"}
	for name := range variables {
		f, err := Compile("t + 2 * sqrt(1 + "+name+")", nil)
		if err != nil {
			t.Fatal(err)
		}
		if keyed := f.Rule().For(nil).Fixed != nil; keyed == slices.Contains(changing, name) || f.NeedsDueDates != (name == "d" || name == "odd") {
			t.Errorf("%s is computed once: %v; it needs due dates: %v", name, keyed, f.NeedsDueDates)
		}
	}
}

func TestAnIndexWithoutAValueEndsTheRun(t *testing.T) {
	f, _ := Compile("sqrt(t - d)", nil)
	if _, err := indexOf(f); err == nil || !strings.Contains(err.Error(), "has no value") {
		t.Errorf("got %v", err)
	}
}

func FuzzCompile(f *testing.F) {
	for source := range values {
		f.Add(source)
	}
	for source := range mistakes {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		if compiled, err := Compile(source, nil); err == nil {
			if _, err := indexOf(compiled); err != nil && !strings.Contains(err.Error(), "has no value") {
				t.Error(err)
			}
		}
	})
}
