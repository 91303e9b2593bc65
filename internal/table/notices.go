package table

import "github.com/nullswarm/nullswarm/internal/notice"

// Notices about how a table was read.
var (
	multilineCells = notice.Define("multiline-cells", notice.Warning,
		"A quoted cell runs over several lines in {rows}; if that is not meant, "+
			"look for a stray quote.")
	sheetGuessed = notice.Define("sheet-guessed", notice.Warning,
		"Read sheet {sheet} of the {sheets} that hold data; --sheet chooses another.")
)
