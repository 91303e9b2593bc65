package main

import (
	"math"
	"os"

	"github.com/spf13/cobra"

	"github.com/nullswarm/nullswarm/internal/export"
)

func (a *app) exportCommand() *cobra.Command {
	o := export.Options{Out: os.Stdout}
	cmd := &cobra.Command{
		Use:   "export DIR",
		Short: "Write the samples as one long table, or as a file each",
		Example: `  nullswarm export results > samples.tsv
  nullswarm export results --to 99 --format graphml -o graphs
  nullswarm export study --job 2 --format csv > for-excel.csv`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			o.OnNotice = a.terminal.Show
			if !cmd.Flags().Changed("to") {
				o.To = math.MaxInt64
			}
			return export.Run(cmd.Context(), args[0], o)
		},
	}
	cmd.Flags().StringVar(&o.Job, "job", "",
		"the `JOB`, by number from 0 or by its dataset's name, if there are several")
	cmd.Flags().Int64Var(&o.From, "from", 0, "the first sample `N`, counting from 0")
	cmd.Flags().Int64Var(&o.To, "to", 0, "the last sample `N` (default the job's last)")
	cmd.Flags().StringVar(&o.Format, "format", "edges",
		"`FORMAT`: edges, csv (for spreadsheets), graphml, gml, pajek, mtx or matrix")
	cmd.Flags().StringVarP(&o.Dir, "output", "o", "", "write one file per sample in `DIR`")
	return cmd
}
