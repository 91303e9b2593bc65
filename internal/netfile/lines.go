package netfile

import (
	"bytes"
	"errors"
	"io"
	"strconv"

	"github.com/nullswarm/nullswarm/internal/netfile/text"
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
		if line = text.Trim(line); len(line) > 0 && !text.IsFence(line) {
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

// parseIndex reads the number of one of count nodes.
func parseIndex(field []byte, count, line int) (int, error) {
	i, err := strconv.Atoi(string(field))
	if err != nil || i < 1 || i > count {
		return 0, text.Errorf(line, "%s is not a node number from 1 to %d: correct it, or the declared size", text.Quote(field), count)
	}
	return i, nil
}

// parseSize reads a declared size, which nothing may be allocated from.
func parseSize(field []byte, most, line int) (int, error) {
	n, err := strconv.Atoi(string(field))
	if err != nil || n < 0 || n > most {
		return 0, text.Errorf(line, "the declared size %s is not a number from 0 to %d: correct it", text.Quote(field), most)
	}
	return n, nil
}

// numbered returns the node that the file calls by a number.
func (d *draft) numbered(i int, side uint8, line int) uint32 {
	var digits [20]byte
	return d.node(strconv.AppendInt(digits[:0], int64(i), 10), side, line)
}

// A file may declare freeNodes nodes, and unlistedRatio more for each that it mentions.
const (
	freeNodes     = 1_000_000
	unlistedRatio = 20
)

// addUnlisted adds the nodes from 1 to count that the file declares only by their count.
func (d *draft) addUnlisted(count int, side uint8, line int) error {
	if mentioned := d.names[side].len; count > freeNodes+unlistedRatio*mentioned {
		return text.Errorf(line, "the file declares %d nodes but mentions only %d: correct the declared size", count, mentioned)
	}
	for i := 1; i <= count; i++ {
		d.numbered(i, side, line)
	}
	return nil
}
