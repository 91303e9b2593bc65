package netfile

import (
	"bytes"
	"slices"

	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

// readSIF reads Cytoscape's lines of a source, an interaction and targets. As
// in Cytoscape, a tab in the file makes tabs the only delimiter.
func readSIF(d *draft, r *text.Reader) error {
	d.twoMode = d.Bipartite
	tabbed := bytes.ContainsRune(text.Head(r.Reader), '\t')
	var physical, comments text.Tally
	err := eachLine(r, func(line []byte) error {
		var cells [][]byte
		if tabbed = tabbed || bytes.ContainsRune(line, '\t'); tabbed {
			cells = bytes.Split(line, []byte("\t"))
		} else {
			cells = bytes.Fields(line)
		}
		for i, c := range cells {
			if cells[i] = text.Trim(c); len(cells[i]) > 1 && cells[i][0] == '"' && bytes.HasSuffix(cells[i], []byte(`"`)) {
				cells[i] = cells[i][1 : len(cells[i])-1]
			}
		}
		switch {
		case line[0] == '#':
			comments.Add(r.Line)
			return nil
		case len(cells) == 2:
			return text.Errorf(r.Line, "a SIF line needs a source, an interaction and a target: add what is missing, or pass --format edges for two columns")
		case len(cells) == 1 && tabbed && len(bytes.Fields(line)) > 2 && slices.Contains([]string{"pp", "pd"}, string(bytes.Fields(line)[1])):
			return text.Errorf(r.Line, "this line is separated by spaces, but others by tabs: use tabs throughout")
		}
		source := d.node(cells[0], 0, r.Line)
		for _, target := range cells[min(2, len(cells)):] {
			if len(target) == 0 {
				continue
			}
			if string(cells[1]) == "pp" {
				physical.Add(r.Line)
			}
			if err := d.link(source, d.node(target, 1, r.Line), true, r.Line); err != nil {
				return err
			}
		}
		return nil
	})
	d.note(comments, "comment", "Skipped %s; put a name that starts with # in quotes.")
	if !d.Undirected {
		d.note(physical, "pp interaction", "Read %s as directed, since SIF gives no direction; --undirected takes every interaction as an edge.")
	}
	return err
}
