package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/runner"
)

func (a *app) runCommand() *cobra.Command {
	run := runner.Run{
		Release: buildVersion(),
		Command: append([]string{"nullswarm"}, os.Args[1:]...),
	}
	cmd := &cobra.Command{
		Use:   "run {GRAPH... | STUDY.yaml} -o DIR",
		Short: "Draw an ensemble for each network, and test the network against it",
		Long: `Draw an ensemble for each network, and test the network against it.

The same command resumes after any interruption, and a larger --samples extends
a finished run. Settings left out then keep their recorded values.

Exit status: 0 done; 1 failure; 2 bad input or usage; 3 done, with evidence that
a job has not converged; 130 interrupted.`,
		Example: `  nullswarm run network.tsv -o results
  nullswarm run network.tsv -o results --samples 10000
  nullswarm run network.tsv -o tailored --target correlated
  nullswarm run study.yaml -o study --config client.yaml`,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			run.Values, err = a.loadValues(cmd)
			if err != nil {
				return err
			}
			run.Args = args
			run.Terminal = a.terminal
			return run.Execute(cmd.Context())
		},
	}
	cmd.Flags().StringVarP(&run.Dir, "output", "o", "", "the results folder `DIR`")
	_ = cmd.MarkFlagRequired("output") // the flag exists
	keys := append(config.RequestKeys(), "workers", "memory", "program-timeout", "store-limit")
	a.addSettingFlags(cmd, keys...)
	cmd.Flags().BoolVar(&run.Detach, "detach", false,
		"submit to the cluster, print the study's ID and return")
	cmd.Flags().BoolVar(&run.SkipBad, "skip-bad", false,
		"leave out the datasets that cannot be used")
	return cmd
}
