package network

import (
	"slices"
	"strings"
	"unicode"

	"github.com/nullswarm/nullswarm/internal/table"
)

// These are the column names of an edge list, in the form that headerWord returns. The first
// numClearWords of sourceWords and targetWords are never read as the name of a node, and the
// first numCommonWords seldom name any other kind of column.
var (
	sourceWords = []string{
		"source", "from", "regulator", "src", "tf", "transcriptionfactor", "origin", "sender",
		"tail", "start", "parent", "pre", "presynaptic", "citing", "follower", "ego", "bait",
		"orig", "resource",
	}
	targetWords = []string{
		"target", "to", "regulated", "dst", "tgt", "trg", "dest", "destination", "receiver",
		"recipient", "head", "end", "child", "post", "postsynaptic", "cited", "followee", "alter",
		"sink", "tg", "consumer",
	}
	valueWords = []string{"weight", "value", "score", "sign", "count", "strength"}
	otherWords = []string{
		"index", "key", "type", "label", "interaction", "effect", "time", "date", "timestamp",
		"directed", "sample",
	}
	// nodeWords name a column of nodes without saying whether they are sources or targets.
	nodeWords = []string{
		"node", "vertex", "gene", "protein", "interactor", "id", "name", "user", "item", "person",
		"actor", "species", "plant", "pollinator", "site", "host", "parasite", "predator", "prey",
		"neuron", "column", "col", "var", "v", "x", "u", "i", "j", "y",
	}
)

const (
	numClearWords  = 3
	numCommonWords = 6
)

// headerWord reduces a cell such as "From_Node_ID" to "from".
func headerWord(cell string) string {
	word := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, cell)
	for _, affix := range []string{"id", "name", "symbol", "label", "node", "vertex", "gene"} {
		rest := strings.TrimPrefix(strings.TrimSuffix(word, affix), affix)
		if len(rest) > 1 && !table.IsNumber(rest) {
			word = rest
		}
	}
	return word
}

// findWord returns the index of the cell whose header word comes earliest in words, or -1.
func findWord(cells, words []string) int {
	best, rank := -1, len(words)
	for i, c := range cells {
		if r := slices.Index(words, headerWord(c)); r >= 0 && r < rank {
			best, rank = i, r
		}
	}
	return best
}

// indexFold returns the index of the first cell that equals name when case is ignored, or -1.
func indexFold(cells []string, name string) int {
	return slices.IndexFunc(cells, func(c string) bool { return strings.EqualFold(c, name) })
}

func isWord(cell string, words []string) bool { return slices.Contains(words, headerWord(cell)) }

// namesEndpoints reports whether a row names both a source and a target column.
func namesEndpoints(r table.Row) bool {
	return findWord(r.Cells, sourceWords) >= 0 && findWord(r.Cells, targetWords) >= 0
}

// namesEndpointsClearly is like namesEndpoints, but accepts only the unambiguous words.
func namesEndpointsClearly(r table.Row) bool {
	return findWord(r.Cells, sourceWords[:numClearWords]) >= 0 &&
		findWord(r.Cells, targetWords[:numClearWords]) >= 0
}

// stem returns the header word of a cell without the suffix that distinguishes "gene1" from
// "gene2", or "gene_a" from "gene_b".
func stem(cell string) string {
	word := headerWord(cell)
	rest := strings.TrimRight(word, "0123456789")
	if rest != word || slices.Contains(nodeWords, word) {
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
	return slices.ContainsFunc(rows, func(r table.Row) bool {
		return slices.ContainsFunc(r.Cells, test)
	})
}

// namesRecur reports whether one of the first two cells of r appears in one of the other rows.
// Rows that are identical to r do not count.
func namesRecur(r table.Row, others []table.Row) bool {
	a, b := cell(r, 0), cell(r, 1)
	matches := func(c string) bool { return c != "" && (c == a || c == b) }
	return slices.ContainsFunc(others, func(o table.Row) bool {
		return !slices.Equal(o.Cells, r.Cells) && slices.ContainsFunc(o.Cells, matches)
	})
}

// isNumeric reports whether a column has at least one number, and otherwise only empty cells and
// missing values.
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
	start, _ := table.ParseNumber(cell(rows[0], column))
	for i, r := range rows {
		if v, ok := table.ParseNumber(cell(r, column)); !ok || v != start+float64(i) {
			return false
		}
	}
	return start == 0 || start == 1
}

// looksLikeHeader reports whether the first row of an edge list is probably a header, by
// comparing it with the rows below.
func looksLikeHeader(first table.Row, body []table.Row) bool {
	a, b := cell(first, 0), cell(first, 1)
	switch {
	case namesEndpointsClearly(first):
		return true
	case a == "": // the cell above a column of row numbers
		hasNumber := slices.ContainsFunc(first.Cells, table.IsNumber)
		return first.Filled() >= 2 && (b == "0" || !hasNumber)
	case namesRecur(first, body):
		return false
	case a == "0" && b == "1": // pandas' names for unnamed columns
		return len(body) > 0 && !isNumeric(body, 0) && !isNumeric(body, 1)
	case slices.ContainsFunc(first.Cells, table.IsNumber):
		return false
	case namesEndpoints(first),
		findWord(first.Cells, sourceWords[:numClearWords]) >= 0,
		findWord(first.Cells, targetWords[:numClearWords]) >= 0:
		return true
	}
	for i, c := range first.Cells {
		wordAboveNumbers := c != "" && !isMissing(c) && isNumeric(body, i)
		if wordAboveNumbers && (len(body) > 1 || i > 1 || isNumeric(body, 1-i)) {
			return true
		}
	}
	// "gene1, gene2" is a header, unless "gene3" or the like follows.
	generic := func(c string) bool {
		return slices.Contains(nodeWords, stem(c)) || isWord(c, sourceWords)
	}
	alike := func(c string) bool {
		s := stem(c)
		singleLetters := len(s) == 1 && len(stem(a)) == 1
		return s == stem(a) || s == stem(b) || singleLetters
	}
	bothGeneric := generic(a) && generic(b)
	return len(body) > 0 && bothGeneric && !anyCell(body, alike)
}
