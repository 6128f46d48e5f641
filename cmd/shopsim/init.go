package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/shopsim/shopsim/scenarios"
)

func newInitCommand() *cobra.Command {
	var sets []string
	command := &cobra.Command{
		Use:   "init FILE...",
		Short: "Print a starter scenario for your tables or benchmark files",
		Example: `  shopsim init orders.csv routings.csv > my-shop.toml
  shopsim init book.xlsx --set shop.columns.machine=Line > my-shop.toml`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, files []string) error {
			type starter struct {
				text  string
				notes []string
			}
			made, err := abandonAfter(command.Context(), 0, errStoppedLoading, func() (s starter, err error) {
				s.text, s.notes, err = scenarios.Starter(files, sets)
				return s, err
			})
			if err != nil {
				return err
			}
			for _, note := range made.notes {
				complain("note: " + note)
			}
			_, err = fmt.Fprint(stdout, made.text)
			return err
		},
	}
	command.Flags().StringArrayVar(&sets, "set", nil, "set a key under shop that the files need, as `KEY=VALUE` in TOML; may be repeated")
	return command
}
