package main

import (
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/nullswarm/nullswarm/internal/report"
	"github.com/nullswarm/nullswarm/internal/results"
)

func (a *app) reportCommand() *cobra.Command {
	var figures string
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Write report.html again, from the samples that a folder has so far",
		Long: `Write report.html again, from the samples that a folder has so far.

The study may be partly done, or still running. Unless it is running,
summary.json, summary.tsv and draws.tsv are brought up to date too. The exit
status does not depend on the verdicts.`,
		Example: `  nullswarm report results
  nullswarm report results --figures figures`,
		Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			folder, err := results.Open(args[0])
			if err != nil {
				return err
			}
			folder.OnWait = a.terminal.Notice
			a.terminal.Activity("summarising")
			s, err := report.Refresh(folder, figures, a.terminal.Show)
			if err != nil {
				return err
			}
			return a.terminal.Summary(s, filepath.Join(folder.Dir, report.File))
		},
	}
	cmd.Flags().StringVar(&figures, "figures", "", "also write each figure as an SVG file in `DIR`")
	_ = cmd.MarkFlagDirname("figures") // the flag exists
	return cmd
}
