package netfile

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

// canonical is the spelling under which two names are the same node.
func canonical(name string) string { return norm.NFC.String(text.TrimString(name)) }

// sortNames fills n.Names and n.Side, merging nodes of one name and side, and
// returns the new number of each of the draft's nodes.
func (d *draft) sortNames(n *Network) ([]uint32, error) {
	if err := d.cleanNames(); err != nil {
		return nil, err
	}
	if d.IgnoreCase {
		d.mergeCases()
	}
	// Most comparisons are settled by the prefix, without a cache miss.
	type entry struct {
		prefix
		id uint32
	}
	skip := commonPrefix(d.nodes)
	order := make([]entry, len(d.nodes))
	for i := range d.nodes {
		v := &d.nodes[i]
		if !d.twoMode {
			v.side = 0
		} else if d.Reverse {
			v.side ^= 1
		}
		order[i] = entry{prefixOf(v.name[skip:]), uint32(i)}
	}
	compare := func(a, b entry) int {
		if a.high != b.high {
			return cmp.Compare(a.high, b.high)
		}
		if a.low != b.low {
			return cmp.Compare(a.low, b.low)
		}
		u, v := &d.nodes[a.id], &d.nodes[b.id]
		return cmp.Or(strings.Compare(u.name, v.name), cmp.Compare(u.side, v.side))
	}
	slices.SortFunc(order, compare)
	rank := make([]uint32, len(order))
	n.Names = make([]string, 0, len(order))
	for i, e := range order {
		if i == 0 || compare(order[i-1], e) != 0 {
			if n.Names = append(n.Names, d.nodes[e.id].name); d.twoMode {
				n.Side = append(n.Side, d.nodes[e.id].side)
			}
		}
		rank[e.id] = uint32(len(n.Names) - 1)
	}
	return rank, nil
}

// commonPrefix counts the bytes that all names start with, as addresses and paths do.
func commonPrefix(nodes []node) int {
	common := nodes[0].name
	for _, v := range nodes {
		for !strings.HasPrefix(v.name, common) {
			common = common[:len(common)-1]
		}
	}
	return len(common)
}

func (d *draft) cleanNames() error {
	var composed, garbled, missing text.Tally
	for i := range d.nodes {
		v := &d.nodes[i]
		name, line := canonical(v.name), int(v.line)
		switch {
		case name == "":
			return text.Errorf(line, "a node has an empty name: give it one")
		case len(name) > maxName:
			return text.Errorf(line, "the name %s is longer than %d bytes: check the file's quotes, or set --format or --delimiter", text.Quote(name), maxName)
		case strings.ContainsFunc(name, func(r rune) bool { return unicode.IsControl(r) || r == utf8.RuneError }):
			garbled.Add(line)
		case isMissing(name):
			missing.Add(line)
		}
		if name != text.TrimString(v.name) {
			composed.Add(line)
		}
		v.name = name
	}
	d.note(composed, "name", "Joined letters and their accents in %s (Unicode form NFC).")
	d.note(garbled, "name", "Kept control characters or undecodable text in %s; check the quotes and --encoding.")
	d.note(missing, "name", "Kept %s that may stand for a missing value, such as NA; if so, remove those rows.")
	return nil
}

// isMissing recognises the marks that programs write for a missing value.
func isMissing(cell string) bool {
	switch cell {
	case "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", "-", "?", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!":
		return true
	}
	return false
}

func fold(name string) string { return strings.ToUpper(strings.ToLower(name)) }

// mergeCases gives the names that differ only in case their bytewise first spelling.
func (d *draft) mergeCases() {
	key := func(v node) node { return node{name: fold(v.name), side: v.side} }
	first := make(map[node]string, len(d.nodes))
	for _, v := range d.nodes {
		if name, ok := first[key(v)]; !ok || v.name < name {
			first[key(v)] = v.name
		}
	}
	var merged text.Tally
	for i, v := range d.nodes {
		if name := first[key(v)]; name != v.name {
			merged.Add(int(v.line))
			d.nodes[i].name = name
		}
	}
	d.note(merged, "name", "Merged %s with another that differs only in case, as --ignore-case asks.")
}

// noteLookalikes reports pairs of names that are probably one node.
func (d *draft) noteLookalikes(n *Network) {
	if d.twoMode {
		return
	}
	// Of two names that differ in case, one has a lower-case letter. Any twin of
	// it either has one too, or is the folded name itself.
	var cases, spellings text.Tally
	var example [2]string
	folded := newInterner()
	var firstFolded []string
	for _, v := range d.nodes {
		if plain := strings.ReplaceAll(strings.TrimSuffix(v.name, ".0"), "\u00a0", " "); plain != v.name && n.has(plain) {
			spellings.Add(int(v.line))
		}
		key := fold(v.name)
		if key == v.name || d.IgnoreCase {
			continue
		}
		twin := key
		if id, fresh := folded.intern([]byte(key)); !fresh {
			twin = firstFolded[id]
		} else if firstFolded = append(firstFolded, v.name); !n.has(key) {
			continue
		}
		if twin != v.name {
			if cases.Add(int(v.line)); cases.Count == 1 {
				example = [2]string{twin, v.name}
			}
		}
	}
	d.note(cases, "name", "Found %s matching another only when case is ignored, such as %s and %s; they are separate nodes unless you pass --ignore-case.",
		text.Quote(example[0]), text.Quote(example[1]))
	d.note(spellings, "name", "Found %s matching another but for a final \".0\" or a no-break space; they are separate nodes unless you write both alike.")
}

func (n *Network) has(name string) bool {
	_, found := slices.BinarySearch(n.Names, name)
	return found
}
