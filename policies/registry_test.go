package policies_test

import (
	"errors"
	"math"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/policies/internal/rules/dispatch"
	"github.com/shopsim/shopsim/policies/internal/testing/shoptest"
	"github.com/shopsim/shopsim/sim"
)

func newSPT(policies.Settings) (sim.Policy, error) { return &dispatch.Policy{Rule: dispatch.SPT}, nil }

func TestRegisterRefusesAFaultyDefinition(t *testing.T) {
	with := func(params ...policies.Param) policies.Definition {
		return policies.Definition{Type: "mine", New: newSPT, Params: params}
	}
	k, before := policies.Number("k", 1, 0, 2, ""), len(policies.All())
	for want, definition := range map[string]policies.Definition{
		"starts with a letter":                {Type: "1st", New: newSPT},
		"no New function":                     {Type: "mine"},
		"already registered":                  {Type: "atc", New: newSPT},
		`"K" is not valid`:                    with(policies.Switch("K", true, "")),
		`"label" is not valid, or is taken`:   with(policies.Switch("label", true, "")),
		`"k" is not valid, or is taken`:       with(k, k),
		"the default of n: 3 is out of range": with(k, policies.Whole("n", 3, 0, 2, "")),
	} {
		if err := policies.Register(definition); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if _, found := policies.Lookup("mine"); found || len(policies.All()) != before {
		t.Error("a refused definition was kept")
	}
}

// Nothing can be taken out of the registry, so this runs in a process of its own.
func TestARegisteredPolicyIsListedLast(t *testing.T) {
	const marker = "SHOPSIM_TEST_REGISTER"
	if os.Getenv(marker) == "" {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), marker+"=1")
		if output, err := child.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, output)
		}
		return
	}
	for _, definition := range policies.All() {
		definition.Type += "_copy"
		if err := policies.Register(definition); err != nil {
			t.Fatal(err)
		}
		all := policies.All()
		if found, ok := policies.Lookup(definition.Type); !ok || found.Summary != definition.Summary || all[len(all)-1].Type != definition.Type {
			t.Errorf("%s is not listed last", definition.Type)
		}
	}
}

func TestParametersDescribeThemselves(t *testing.T) {
	formula, _ := policies.Lookup("formula")
	search, _ := policies.Lookup("search")
	for _, c := range []struct {
		param            policies.Param
		kind             policies.Kind
		fallback, values string
	}{
		{policies.Number("x", 0.125, -1, 1e6, "m"), policies.NumberKind, "0.125", "-1 to 1000000"},
		{policies.Whole("x", 3, 1, 9, "m"), policies.WholeKind, "3", "1 to 9"},
		{policies.Switch("x", false, "m"), policies.SwitchKind, "false", "true, false"},
		{policies.Choice("x", []string{"b", "a"}, "m"), policies.TextKind, `"b"`, "b, a"},
		{policies.Choice("x", []string{"a"}, "m"), policies.TextKind, `"a"`, "a"},
		{policies.Choice("x", nil, "m"), policies.TextKind, `""`, "text"},
		{formula.Params[1], policies.ConstantsKind, "{}", "a table of numbers"},
		{search.Params[0], policies.WholeKind, `"auto"`, "1 to 1000000000000000"},
	} {
		if p := c.param; p.Kind() != c.kind || p.Default() != c.fallback || p.Range() != c.values || p.Meaning() == "" {
			t.Errorf("got kind %d, default %s and range %s, want %+v", p.Kind(), p.Default(), p.Range(), c)
		}
	}
}

func TestSettingsTakeOnlyWhatTheirParametersAllow(t *testing.T) {
	formula, _ := policies.Lookup("formula")
	definition := policies.Definition{Params: []policies.Param{
		policies.Number("x", 1, 0.5, 2, ""), policies.Whole("n", 2, 1, 3, ""), policies.Switch("on", false, ""),
		policies.Choice("way", []string{"a", "b"}, ""), formula.Params[1],
	}}
	s := definition.Defaults()
	if err := errors.Join(s.SetNumber("x", 0.5), s.SetNumber("n", 3), s.SetSwitch("on", true), s.SetText("way", "b"),
		s.SetConstants("constants", map[string]float64{"k": 2, "b": 0.5})); err != nil {
		t.Fatal(err)
	}
	for want, err := range map[string]error{
		"0.4 is out of range: it must be from 0.5 to 2": s.SetNumber("x", 0.4),
		"4 is out of range":                             s.SetNumber("n", 4),
		"NaN is out of range":                           s.SetNumber("x", math.NaN()),
		"1.5 is not a whole number":                     s.SetNumber("n", 1.5),
		`"c" is not one of a, b`:                        s.SetText("way", "c"),
		`no parameter "y"`:                              s.SetNumber("y", 1),
		`no parameter "on" of that kind`:                s.SetText("on", "true"),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	want := "x = 0.5\nn = 3\non = true\nway = \"b\"\nconstants = {\"b\" = 0.5, \"k\" = 2}\n"
	if s.String() != want || s.Number("x") != 0.5 || s.Whole("n") != 3 || !s.Switch("on") || s.Text("way") != "b" || definition.Defaults().Switch("on") {
		t.Errorf("got %s", s)
	}
	defer func() {
		if message, _ := recover().(string); !strings.Contains(message, `no parameter "y"`) {
			t.Errorf("reading an unknown parameter gave %q", message)
		}
	}()
	s.Number("y")
}

func TestARuleNeedsDueDatesOnlyIfItReadsThem(t *testing.T) {
	problem := shoptest.Problem(shoptest.Job(0, 0, 1, 0, 1))
	problem.Shop.Jobs[0].Due, problem.Objective = models.NoDue, models.Makespan
	refused := func(policyType string, settings ...string) bool {
		definition, _ := policies.Lookup(policyType)
		return errors.Is(definition.Check(build(t, policyType, settings...), problem), sim.ErrNoDueDates)
	}
	for name, formula := range formulas {
		v := symbols{t: 1, p: 2, left: 3, total: 4, d: 9, w: 1, meanP: 2}
		later := v
		later.d++
		if reads := formula(v) != formula(later); refused(name) != reads {
			t.Errorf("%s reads due dates: %v; it is refused: %v", name, reads, !reads)
		}
	}
	for _, name := range []string{"random", "search", "robust", "hindsight"} {
		if refused(name) {
			t.Errorf("%s is refused", name)
		}
		policy := build(t, name)
		shoptest.Run(t, problem, sim.Options{Foresight: foresight(policy)}, policy.Controller(problem, shoptest.Prepare(t, policy, problem)), sim.Future{})
	}
	if refused("formula", "index=p / w") || !refused("formula", "index=d + p") || !refused("formula", "index=odd") || !refused("spt", "release=aqt") {
		t.Error("a formula or a release rule is misjudged")
	}
}
