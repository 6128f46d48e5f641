package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/scenarios"
)

// listEntry is a bundled scenario or a type of policy.
type listEntry struct {
	name, summary string
	writeDetails  func(io.Writer)
}

// listGroup is all entries of one kind.
type listGroup struct {
	name, heading string
	entries       []listEntry
}

func newListCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "list [scenarios|policies] [NAME...]",
		Short:   "List the bundled scenarios and the policies, or give the details of those that you name",
		Example: "  shopsim list\n  shopsim list policies\n  shopsim list atc robust",
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
			var names []string
			groups, _ := chooseGroups(args)
			for _, group := range groups {
				if len(args) == 0 {
					names = append(names, group.name)
				}
				for _, entry := range group.entries {
					names = append(names, cobra.CompletionWithDesc(entry.name, entry.summary))
				}
			}
			return names, cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(_ *cobra.Command, args []string) error {
			groups, names := chooseGroups(args)
			if len(names) > 0 {
				return printDetails(groups, names)
			}
			return printSummaries(groups)
		},
	}
}

// chooseGroups returns the group that the first argument names, or else all, and the arguments that are left.
func chooseGroups(args []string) (groups []listGroup, names []string) {
	groups = []listGroup{
		{"scenarios", "Bundled scenarios:", scenarioEntries()},
		{"policies", "Policies:", policyEntries()},
	}
	for _, group := range groups {
		if len(args) > 0 && args[0] == group.name {
			return []listGroup{group}, args[1:]
		}
	}
	return groups, args
}

func printSummaries(groups []listGroup) error {
	table := tabwriter.NewWriter(stdout, 0, 0, 2, ' ', 0)
	// One group has nothing but its entries, so that a script can read it.
	overview := len(groups) > 1
	for _, group := range groups {
		if overview {
			fmt.Fprintln(table, group.heading)
		}
		for _, entry := range group.entries {
			fmt.Fprintf(table, "%s\t%s\n", entry.name, entry.summary)
		}
		if overview {
			fmt.Fprintln(table)
		}
	}
	if overview {
		fmt.Fprintln(table, "'shopsim list NAME' says more of one, such as a policy's parameters.")
	}
	return table.Flush()
}

func printDetails(groups []listGroup, names []string) error {
	var details []string
	for _, name := range names {
		entry, err := findEntry(groups, name)
		if err != nil {
			return err
		}
		var text strings.Builder
		fmt.Fprintf(&text, "%s: %s\n", entry.name, entry.summary)
		entry.writeDetails(&text)
		details = append(details, text.String())
	}
	_, err := fmt.Fprint(stdout, strings.Join(details, "\n"))
	return err
}

func findEntry(groups []listGroup, name string) (listEntry, error) {
	var kinds, known []string
	for _, group := range groups {
		kinds = append(kinds, group.name)
		for _, entry := range group.entries {
			if strings.EqualFold(entry.name, name) {
				return entry, nil
			}
			known = append(known, entry.name)
		}
	}
	if len(groups) > 1 {
		known = append(known, kinds...)
	}
	advice := "'shopsim list' shows them all"
	if similar := similarNames(name, known); len(similar) > 0 {
		advice = "did you mean " + strings.Join(similar, " or ") + "?"
	}
	problem := fmt.Sprintf("none of the %s is named %q; %s", strings.Join(kinds, " and "), name, advice)
	return listEntry{}, &scenarios.InputError{Source: "list", Problems: []string{problem}}
}

// similarNames are those that begin with a word or are spelled nearly like it, as cobra finds them for a mistyped command.
func similarNames(word string, names []string) []string {
	if word == "" {
		return nil
	}
	parent := cobra.Command{SuggestionsMinimumDistance: min(2, len(word)/3)}
	for _, name := range names {
		parent.AddCommand(&cobra.Command{Use: name, Run: func(*cobra.Command, []string) {}})
	}
	return parent.SuggestionsFor(word)
}

func scenarioEntries() (entries []listEntry) {
	for _, listing := range scenarios.Bundled() {
		entries = append(entries, listEntry{listing.Name, listing.Title, func(w io.Writer) { writeScenarioDetails(w, listing.Name) }})
	}
	return entries
}

// writeScenarioDetails writes the comment with which the scenario's file begins.
func writeScenarioDetails(w io.Writer, name string) {
	text, _ := scenarios.BundledText(name) // it is listed, so it is there
	fmt.Fprintln(w)
	for line := range strings.Lines(text) {
		comment, isComment := strings.CutPrefix(line, "#")
		if !isComment {
			break
		}
		fmt.Fprint(w, strings.TrimPrefix(comment, " "))
	}
	fmt.Fprintf(w, "\n'shopsim run %[1]s' runs it, and 'shopsim show %[1]s' prints its file.\n", name)
}

func policyEntries() (entries []listEntry) {
	for _, definition := range policies.All() {
		entries = append(entries, listEntry{definition.Type, definition.Summary, func(w io.Writer) { writePolicyDetails(w, &definition) }})
	}
	return entries
}

func writePolicyDetails(w io.Writer, definition *policies.Definition) {
	if _, common := splitRuleParams(definition); len(common) > 0 {
		fmt.Fprintln(w, "It is a dispatching rule. docs/reference/rules.md explains the symbols.")
	}
	for _, sentence := range policyNeeds(definition) {
		fmt.Fprintln(w, sentence)
	}
	if len(definition.Params) > 0 {
		fmt.Fprintln(w, "\nParameters, with their defaults and ranges:")
	}
	for _, p := range definition.Params {
		fmt.Fprintf(w, "  %s = %s (%s): %s\n", p.Name(), p.Default(), p.Range(), p.Meaning())
	}
	if len(definition.Facts) > 0 {
		fmt.Fprintf(w, "\nFacts in plans.csv: %s\n", strings.Join(definition.Facts, ", "))
	}
}

// splitRuleParams separates a policy's own parameters from those that all dispatching rules have.
// The latter are empty for a policy that is no rule.
func splitRuleParams(definition *policies.Definition) (own, common []policies.Param) {
	fifo, _ := policies.Lookup("fifo") // it has no parameters of its own
	n := max(0, len(definition.Params)-len(fifo.Params))
	if slices.EqualFunc(definition.Params[n:], fifo.Params, func(a, b policies.Param) bool { return a.Name() == b.Name() }) {
		return definition.Params[:n], definition.Params[n:]
	}
	return definition.Params, nil
}

// policyNeeds says what a policy asks of a shop.
func policyNeeds(definition *policies.Definition) (sentences []string) {
	if definition.NeedsDueDates {
		sentences = append(sentences, "It needs due dates.")
	}
	if definition.WholeHorizon {
		sentences = append(sentences, "It does not run on random arrivals.")
	}
	return sentences
}
