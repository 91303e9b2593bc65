package network

import (
	"bytes"
	"errors"
	"io"
	"strconv"

	"github.com/nullswarm/nullswarm/internal/text"
)

// eachLine calls visit with every line that is not blank, without its padding.
func eachLine(r *text.Reader, visit func(line []byte) error) error {
	for {
		line, err := r.NextLine()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		line = text.Trim(line)
		if len(line) > 0 && !text.IsCodeFence(line) {
			if err := visit(line); err != nil {
				return err
			}
		}
	}
}

// cutField splits the first word off a line that has no padding.
func cutField(line []byte) (field, rest []byte) {
	for i, c := range line {
		if c == ' ' || c == '\t' {
			return line[:i], bytes.TrimLeft(line[i+1:], " \t")
		}
	}
	return line, nil
}

// parseIndex parses a node number from 1 to count.
func parseIndex(field []byte, count, line int) (int, error) {
	i, err := strconv.Atoi(string(field))
	if err != nil || i < 1 || i > count {
		return 0, text.Errorf(line,
			"%s is not a node number from 1 to %d: correct it, or the declared size",
			text.Quote(field), count)
	}
	return i, nil
}

// parseSize parses a declared size. The size may be wrong, so callers must not allocate memory
// based on it.
func parseSize(field []byte, limit, line int) (int, error) {
	n, err := strconv.Atoi(string(field))
	if err != nil || n < 0 || n > limit {
		return 0, text.Errorf(line, "the declared size %s is not a number from 0 to %d: correct it",
			text.Quote(field), limit)
	}
	return n, nil
}

// numberedNode returns the node whose name is the number i, and adds it if it is new.
func (b *builder) numberedNode(i int, side uint8, line int) uint32 {
	var digits [20]byte
	return b.internNode(strconv.AppendInt(digits[:0], int64(i), 10), side, line)
}

// A file may declare baseNodeLimit nodes, plus unlistedRatio for each node that it mentions.
const (
	baseNodeLimit = 1_000_000
	unlistedRatio = 20
)

// addUnlisted adds the nodes from 1 to count that the file declares only by their count.
func (b *builder) addUnlisted(count int, side uint8, line int) error {
	if mentioned := b.names[side].len; count > baseNodeLimit+unlistedRatio*mentioned {
		return text.Errorf(line,
			"the file declares %d nodes but mentions only %d: correct the declared size",
			count, mentioned)
	}
	for i := 1; i <= count; i++ {
		b.numberedNode(i, side, line)
	}
	return nil
}
