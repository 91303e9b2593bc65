package network

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/nullswarm/nullswarm/internal/text"
)

// An xmlWalker walks the elements of a document. It does not fetch external resources, or expand
// entities that the document defines.
type xmlWalker struct {
	decoder *xml.Decoder
	input   tokenLimiter
	depth   int
}

type element struct {
	xml.StartElement
	line int
}

func (e element) is(name string) bool { return strings.EqualFold(e.Name.Local, name) }

func (e element) attr(name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return text.TrimString(a.Value)
		}
	}
	return ""
}

// A tokenLimiter limits the size of a token, because the decoder holds each token in memory.
type tokenLimiter struct {
	*text.Reader
	size int
}

func (t *tokenLimiter) ReadByte() (byte, error) {
	t.size++
	if t.size > text.MaxLine {
		return 0, errLongToken
	}
	return t.Reader.ReadByte()
}

var errLongToken = errors.New(
	"a tag or text is longer than 16 MiB: look for a quote or bracket that is not closed")

// readXML visits the children of the document's root, which must have the given name.
func readXML(r *text.Reader, root string, visit func(*xmlWalker, element) error) error {
	x := &xmlWalker{input: tokenLimiter{Reader: r}}
	x.decoder = xml.NewDecoder(&x.input)
	x.decoder.Entity = xml.HTMLEntity
	// The text has already been converted to UTF-8, whatever its declaration says.
	x.decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) {
		return input, nil
	}
	return x.children(func(e element) error {
		if !e.is(root) {
			return text.Errorf(e.line,
				"the document is %s, not %q: check the file, or choose another --format",
				text.Quote(e.Name.Local), root)
		}
		return x.children(func(e element) error { return visit(x, e) })
	})
}

// children calls visit for each child of the current element. Any part of a child that visit does
// not read is skipped.
func (x *xmlWalker) children(visit func(element) error) error { return x.walk(visit, nil) }

// text returns the text directly inside the current element, and visits its children.
func (x *xmlWalker) text(visit func(element) error) (string, error) {
	var content []byte
	err := x.walk(visit, func(data []byte) {
		if len(content) <= text.MaxLine {
			content = append(content, data...)
		}
	})
	return string(text.Trim(content)), err
}

func (x *xmlWalker) walk(visit func(element) error, gather func([]byte)) error {
	for depth := x.depth; x.depth >= depth; {
		line, _ := x.decoder.InputPos()
		x.input.size = 0
		token, err := x.decoder.Token()
		if e, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return text.Errorf(e.Line,
				"the XML is malformed (%s): correct it, or export the file again",
				text.Quote(e.Msg))
		} else if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return text.Errorf(line, "%w", err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			x.depth++
			if x.depth > maxNesting {
				return text.Errorf(line,
					"elements are nested more than %d deep: check that tags are closed", maxNesting)
			}
			if x.depth == depth+1 && visit != nil {
				if err := visit(element{t, line}); err != nil {
					return err
				}
			}
		case xml.EndElement:
			x.depth--
		case xml.CharData:
			if x.depth == depth && gather != nil {
				gather(t)
			}
		}
	}
	return nil
}
