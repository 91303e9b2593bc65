package netfile

import (
	"slices"
	"strings"
	"unicode"

	"github.com/nullswarm/nullswarm/internal/netfile/table"
)

// The words that head the columns of an edge list, as headerWord spells them.
// The first plainWords of each list are never taken for the name of a node, and
// the first commonWords seldom head any other column.
var (
	sourceWords = []string{"source", "from", "regulator", "src", "tf", "transcriptionfactor", "origin", "sender", "tail", "start", "parent", "pre", "presynaptic", "citing", "follower", "ego", "bait", "orig", "resource"}
	targetWords = []string{"target", "to", "regulated", "dst", "tgt", "trg", "dest", "destination", "receiver", "recipient", "head", "end", "child", "post", "postsynaptic", "cited", "followee", "alter", "sink", "tg", "consumer"}
	valueWords  = []string{"weight", "value", "score", "sign", "count", "strength"}
	otherWords  = []string{"index", "key", "type", "label", "interaction", "effect", "time", "date", "timestamp", "directed", "sample"}
	// nodeWords head a column of nodes without saying which end it is.
	nodeWords = []string{"node", "vertex", "gene", "protein", "interactor", "id", "name", "user", "item", "person", "actor", "species", "plant", "pollinator", "site", "host", "parasite", "predator", "prey", "neuron", "column", "col", "var", "v", "x", "u", "i", "j", "y"}
)

const plainWords, commonWords = 3, 6

// headerWord reduces a cell such as "From_Node_ID" to "from".
func headerWord(cell string) string {
	word := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, cell)
	for _, affix := range []string{"id", "name", "symbol", "label", "node", "vertex", "gene"} {
		if rest := strings.TrimPrefix(strings.TrimSuffix(word, affix), affix); len(rest) > 1 && !table.IsNumber(rest) {
			word = rest
		}
	}
	return word
}

// findWord returns the cell that is the earliest of words, or -1.
func findWord(cells, words []string) int {
	best, rank := -1, len(words)
	for i, c := range cells {
		if r := slices.Index(words, headerWord(c)); r >= 0 && r < rank {
			best, rank = i, r
		}
	}
	return best
}

func isWord(cell string, words []string) bool { return slices.Contains(words, headerWord(cell)) }

// namesEnds reports whether a row names both a source and a target column.
func namesEnds(r table.Row) bool {
	return findWord(r.Cells, sourceWords) >= 0 && findWord(r.Cells, targetWords) >= 0
}

// namesEndsPlainly is namesEnds for the words that leave no doubt.
func namesEndsPlainly(r table.Row) bool {
	return findWord(r.Cells, sourceWords[:plainWords]) >= 0 && findWord(r.Cells, targetWords[:plainWords]) >= 0
}

// stem drops what tells "gene1" from "gene2", or "gene_a" from "gene_b".
func stem(cell string) string {
	word := headerWord(cell)
	if rest := strings.TrimRight(word, "0123456789"); rest != word || slices.Contains(nodeWords, word) {
		return rest
	}
	if len(word) > 1 && strings.ContainsAny(word[len(word)-1:], "ab") {
		return word[:len(word)-1]
	}
	return word
}

func cell(r table.Row, i int) string {
	if i < 0 || i >= len(r.Cells) {
		return ""
	}
	return r.Cells[i]
}

// anyCell reports whether a cell of rows passes the test.
func anyCell(rows []table.Row, test func(string) bool) bool {
	return slices.ContainsFunc(rows, func(r table.Row) bool { return slices.ContainsFunc(r.Cells, test) })
}

// recurs reports whether one of the first two cells of r is a cell of another kind of row.
func recurs(r table.Row, others []table.Row) bool {
	a, b := cell(r, 0), cell(r, 1)
	return slices.ContainsFunc(others, func(o table.Row) bool {
		return !slices.Equal(o.Cells, r.Cells) && slices.ContainsFunc(o.Cells, func(c string) bool { return c != "" && (c == a || c == b) })
	})
}

// isNumeric reports whether a column holds numbers, and besides them only gaps.
func isNumeric(rows []table.Row, column int) bool {
	numbers := 0
	for _, r := range rows {
		if c := cell(r, column); table.IsNumber(c) {
			numbers++
		} else if c != "" && !isMissing(c) {
			return false
		}
	}
	return numbers > 0
}

// isCounter reports whether a column numbers the rows from 0 or 1.
func isCounter(rows []table.Row, column int) bool {
	if len(rows) == 0 {
		return false
	}
	start, _ := table.Number(cell(rows[0], column))
	for i, r := range rows {
		if v, ok := table.Number(cell(r, column)); !ok || v != start+float64(i) {
			return false
		}
	}
	return start == 0 || start == 1
}

// looksLikeHeader judges the first row of an edge list by the rows below it.
func looksLikeHeader(first table.Row, body []table.Row) bool {
	a, b := cell(first, 0), cell(first, 1)
	switch {
	case namesEndsPlainly(first):
		return true
	case a == "": // above row numbers
		return first.Filled() >= 2 && (b == "0" || !slices.ContainsFunc(first.Cells, table.IsNumber))
	case recurs(first, body):
		return false
	case a == "0" && b == "1": // pandas' names for unnamed columns
		return len(body) > 0 && !isNumeric(body, 0) && !isNumeric(body, 1)
	case slices.ContainsFunc(first.Cells, table.IsNumber):
		return false
	case namesEnds(first), findWord(first.Cells, sourceWords[:plainWords]) >= 0, findWord(first.Cells, targetWords[:plainWords]) >= 0:
		return true
	}
	for i, c := range first.Cells {
		if c != "" && !isMissing(c) && isNumeric(body, i) && (len(body) > 1 || i > 1 || isNumeric(body, 1-i)) {
			return true
		}
	}
	// "gene1, gene2" is a header, unless "gene3" or the like follows.
	generic := func(c string) bool { return slices.Contains(nodeWords, stem(c)) || isWord(c, sourceWords) }
	alike := func(c string) bool {
		s := stem(c)
		return s == stem(a) || s == stem(b) || len(s) == 1 && len(stem(a)) == 1
	}
	return len(body) > 0 && generic(a) && generic(b) && !anyCell(body, alike)
}
