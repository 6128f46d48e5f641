package main

import (
	"fmt"
	"path/filepath"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/shopsim/shopsim/scenarios"
)

// scenarioFlags are the flags of every command that loads a scenario.
type scenarioFlags struct {
	overrides          scenarios.Overrides
	seed, replications int64
	out                string
}

func (f *scenarioFlags) addTo(command *cobra.Command) {
	flags := command.Flags()
	flags.StringArrayVar(&f.overrides.Shops, "shop", nil, "take the instances from this `FILE` or quoted pattern; may be repeated")
	flags.StringArrayVar(&f.overrides.Sets, "set", nil, "set a scenario key, as `KEY=VALUE` in TOML; may be repeated")
	flags.Int64Var(&f.seed, "seed", 0, "use seed `N` in place of the scenario's")
	flags.Int64Var(&f.replications, "replications", 0, "use `N` replications in place of the scenario's")
	flags.BoolVar(&f.overrides.AllowCommands, "allow-commands", false, "let external policies run their commands; check and env never do")
	command.Args = func(_ *cobra.Command, args []string) error {
		switch {
		case len(args) == 1:
			return nil
		case len(args) > 1 && len(f.overrides.Shops) > 0:
			return fmt.Errorf("expected one scenario, found %d arguments; put a --shop pattern in quotes", len(args))
		}
		return fmt.Errorf("expected one scenario, a path or a bundled name, found %d arguments", len(args))
	}
	command.ValidArgsFunction = func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
		return bundledNames(), cobra.ShellCompDirectiveDefault
	}
}

func (f *scenarioFlags) addOutTo(command *cobra.Command) {
	command.Flags().StringVar(&f.out, "out", "", "write to this `DIR` (default results/NAME)")
}

func (f *scenarioFlags) load(command *cobra.Command, source string) (*scenarios.Scenario, error) {
	if command.Flags().Changed("seed") {
		f.overrides.Sets = append(f.overrides.Sets, "seed="+strconv.FormatInt(f.seed, 10))
	}
	if command.Flags().Changed("replications") {
		f.overrides.Sets = append(f.overrides.Sets, "replications="+strconv.FormatInt(f.replications, 10))
	}
	// Loading only reads, so there is nothing to wait for after a signal.
	scenario, err := abandonAfter(command.Context(), 0, errStoppedLoading, func() (*scenarios.Scenario, error) {
		defer postponeCollection()()
		return scenarios.Load(source, f.overrides)
	})
	if err != nil {
		return nil, err
	}
	for _, note := range scenario.Notes() {
		complain("note: " + note)
	}
	if f.out == "" {
		f.out = filepath.Join("results", scenario.Name())
	}
	return scenario, nil
}

func bundledNames() []string {
	var names []string
	for _, listing := range scenarios.Bundled() {
		names = append(names, cobra.CompletionWithDesc(listing.Name, listing.Title))
	}
	return names
}
