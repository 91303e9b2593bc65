package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nullswarm/nullswarm/internal/results"
	"github.com/nullswarm/nullswarm/internal/terminal"
)

func (a *app) verifyCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "verify DIR",
		Short:   "Check a results folder's checksums, degrees and completeness",
		Example: "  nullswarm verify results",
		Args:    cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			folder, err := results.Open(args[0])
			if err != nil {
				return err
			}
			var errs []error
			for _, job := range folder.Manifest.Jobs {
				a.terminal.Activity("checking job " + job.ID)
				digest, err := folder.Verify(&job)
				if err == nil {
					line := fmt.Sprintf("ok  %s: %d samples, digest %s\n",
						job.Title(), job.Samples, digest)
					err = a.terminal.Result(terminal.Sanitise(line))
				}
				errs = append(errs, err)
			}
			return errors.Join(errs...)
		},
	}
}
