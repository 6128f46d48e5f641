package main

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/policies"
)

var update = flag.Bool("update", false, "rewrite the generated part of docs/reference/policies.md")

func TestThePolicyReferenceIsTheRegistrys(t *testing.T) {
	const page, mark = "../../docs/reference/policies.md", "<!-- Generated from the registry: go test ./cmd/shopsim -run Reference -update -->\n"
	written, _, _ := strings.Cut(read(t, page), mark)
	want := written + mark + rulesReference() + plannersReference()
	if *update {
		write(t, page, want)
	} else if read(t, page) != want {
		t.Error("docs/reference/policies.md is out of date:", mark)
	}
}

func TestListHasALineForEachPolicyAndEveryParameterByName(t *testing.T) {
	dir, all := t.TempDir(), policies.All()
	if lines := strings.Count(shopsim(t, dir, "list", "policies"), "\n"); lines != len(all) {
		t.Errorf("%d lines for %d policies", lines, len(all))
	}
	args := []string{"list"}
	for _, d := range all {
		args = append(args, d.Type)
	}
	rest := shopsim(t, dir, args...)
	for _, d := range all {
		wanted := []string{d.Type + ": " + d.Summary}
		for _, p := range d.Params {
			wanted = append(wanted, p.Name()+" = "+p.Default(), p.Range(), p.Meaning())
		}
		for _, text := range append(wanted, d.Facts...) {
			var found bool
			if _, rest, found = strings.Cut(rest, text); !found {
				t.Fatalf("the details of %s lack %q", d.Type, text)
			}
		}
	}
}

func rulesReference() string {
	rules := "\n## Dispatching rules\n\nThe waiting operation with the smallest index starts. [Dispatching rules](rules.md) explains the symbols.\n\n" +
		"| type | index | needs due dates | its own parameters, with their defaults |\n|---|---|---|---|\n"
	var meanings []string
	for _, d := range policies.All() {
		own, common := splitRuleParams(&d)
		if common == nil {
			continue
		}
		var defaults []string
		for _, p := range own {
			defaults = append(defaults, fmt.Sprintf("`%s = %s`", p.Name(), p.Default()))
			if row := fmt.Sprintf("| `%s` | %s | %s |\n", p.Name(), p.Range(), p.Meaning()); !slices.Contains(meanings, row) {
				meanings = append(meanings, row)
			}
		}
		rules += fmt.Sprintf("| `%s` | %s | %s | %s |\n", d.Type, d.Summary, map[bool]string{true: "yes"}[d.NeedsDueDates], strings.Join(defaults, ", "))
	}
	fifo, _ := policies.Lookup("fifo")
	return rules + "\n| a rule's own parameter | range | meaning |\n|---|---|---|\n" + strings.Join(meanings, "") +
		"\nEvery rule also takes these parameters:\n" + paramTable(fifo.Params)
}

func plannersReference() string {
	var text strings.Builder
	text.WriteString("\n## The other policies\n")
	for _, d := range policies.All() {
		if _, common := splitRuleParams(&d); common != nil {
			continue
		}
		sentences := append([]string{d.Summary + "."}, policyNeeds(&d)...)
		fmt.Fprintf(&text, "\n### `%s`\n\n%s\n%s", d.Type, strings.Join(sentences, " "), paramTable(d.Params))
		if len(d.Facts) > 0 {
			fmt.Fprintf(&text, "\nFacts in `plans.csv`: `%s`.\n", strings.Join(d.Facts, "`, `"))
		}
	}
	return text.String()
}

func paramTable(params []policies.Param) string {
	if len(params) == 0 {
		return ""
	}
	table := "\n| parameter | default | range | meaning |\n|---|---|---|---|\n"
	for _, p := range params {
		table += fmt.Sprintf("| `%s` | `%s` | %s | %s |\n", p.Name(), p.Default(), p.Range(), p.Meaning())
	}
	return table
}
