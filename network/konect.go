package network

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"

	"github.com/nullswarm/nullswarm/internal/text"
)

var (
	konectKind  = regexp.MustCompile(`^%[ \t]*(sym|asym|bip)\b`)
	konectSizes = regexp.MustCompile(`^%\s*(\d{1,10})\s+(\d{1,10})\s+(\d{1,10})$`)
)

// readKONECT reads an edge list whose first line is "% sym", "% asym" or "% bip". Another comment
// line may give the numbers of edges, sources and targets.
func readKONECT(b *builder, r *text.Reader) error {
	var kind string
	var sizes [3]int
	var sizesLine, found int
	pending := linkBatch{builder: b}
	err := eachLine(r, func(line []byte) error {
		if kind == "" {
			m := konectKind.FindSubmatch(line)
			if m == nil {
				return text.Errorf(r.Line,
					`a KONECT file starts with "%% sym", "%% asym" or "%% bip": `+
						`add that line, or pass --format edges`)
			}
			kind = string(m[1])
			b.twoMode = kind == "bip" || b.Bipartite
			b.undirected = kind == "sym"
			return nil
		}
		if line[0] == '%' {
			if m := konectSizes.FindSubmatch(line); m != nil && found == 0 {
				for i := range sizes {
					sizes[i], _ = strconv.Atoi(string(m[i+1])) // it is at most ten digits
				}
				sizesLine = r.Line
			}
			return nil
		}
		source, rest := cutField(line)
		target, rest := cutField(rest)
		if len(target) == 0 {
			return text.Errorf(r.Line,
				"the row with %s has no target: separate source and target by a space or a tab",
				text.Quote(source))
		}
		if weight, _ := cutField(rest); len(weight) > 0 && !bytes.Equal(weight, []byte("1")) {
			b.noteWeightText(string(weight), r.Line)
		}
		found++
		return pending.add(source, target, kind != "sym" || b.twoMode, r.Line)
	})
	if err == nil {
		err = pending.flush()
	}
	if err != nil || sizesLine == 0 {
		return err
	}
	if found != sizes[0] {
		b.note(edgeCountDiffers.With(sizesLine, sizes[0], found))
	}
	// The counts declare isolated nodes only if every node is a number within its count.
	outOfRange := func(v node) bool {
		i, err := strconv.Atoi(v.name)
		return err != nil || v.name[0] < '1' || i > sizes[1+v.side]
	}
	if slices.ContainsFunc(b.nodes, outOfRange) || b.twoMode && kind != "bip" {
		return nil
	}
	if b.twoMode {
		if err := b.addUnlisted(sizes[2], 1, sizesLine); err != nil {
			return err
		}
	}
	return b.addUnlisted(sizes[1], 0, sizesLine)
}
