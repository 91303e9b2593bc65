package netfile

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/nullswarm/nullswarm/internal/netfile/text"
)

// An xmlFile walks the elements of a document. It fetches nothing and expands
// no entity that the document defines.
type xmlFile struct {
	decoder *xml.Decoder
	input   tokenInput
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

// tokenInput bounds the size of a token, which the decoder holds in memory.
type tokenInput struct {
	*text.Reader
	size int
}

func (t *tokenInput) ReadByte() (byte, error) {
	if t.size++; t.size > text.MaxLine {
		return 0, errLongToken
	}
	return t.Reader.ReadByte()
}

var errLongToken = errors.New("a tag or text is longer than 16 MiB: look for a quote or bracket that is not closed")

// readXML visits the children of the document's root, which must have the given name.
func readXML(r *text.Reader, root string, visit func(*xmlFile, element) error) error {
	x := &xmlFile{input: tokenInput{Reader: r}}
	x.decoder = xml.NewDecoder(&x.input)
	x.decoder.Entity = xml.HTMLEntity
	// The text is UTF-8 by now, whatever its declaration says.
	x.decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	return x.children(func(e element) error {
		if !e.is(root) {
			return text.Errorf(e.line, "the document is %s, not %q: check the file, or choose another --format", text.Quote(e.Name.Local), root)
		}
		return x.children(func(e element) error { return visit(x, e) })
	})
}

// children visits each child of the element just begun. Whatever visit leaves
// unread of a child is skipped.
func (x *xmlFile) children(visit func(element) error) error { return x.walk(visit, nil) }

// text returns the text directly inside the element just begun, and visits its children.
func (x *xmlFile) text(visit func(element) error) (string, error) {
	var content []byte
	err := x.walk(visit, func(data []byte) {
		if len(content) <= text.MaxLine {
			content = append(content, data...)
		}
	})
	return string(text.Trim(content)), err
}

func (x *xmlFile) walk(visit func(element) error, gather func([]byte)) error {
	for depth := x.depth; x.depth >= depth; {
		line, _ := x.decoder.InputPos()
		x.input.size = 0
		token, err := x.decoder.Token()
		if e, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return text.Errorf(e.Line, "the XML is malformed (%s): mend it, or export the file again", text.Quote(e.Msg))
		} else if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return text.Errorf(line, "%w", err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			if x.depth++; x.depth > maxNesting {
				return text.Errorf(line, "elements are nested more than %d deep: check that tags are closed", maxNesting)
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

// xmlGraph is what the readers of GraphML and GEXF share.
type xmlGraph struct {
	roster
	graphs   int
	keys     map[string]attribute // the ids of node attributes
	defaults [attributes]string
	nested   text.Tally
}

func newXMLGraph(d *draft) xmlGraph {
	return xmlGraph{roster: roster{draft: d}, keys: map[string]attribute{}}
}

func (g *xmlGraph) startGraph(e element) error {
	if g.graphs++; g.graphs > 1 {
		return text.Errorf(e.line, "a second graph starts here: save each in a file of its own")
	}
	return nil
}

// readKey reads the declaration of a node attribute.
func (g *xmlGraph) readKey(x *xmlFile, id, title string) error {
	a, ok := findAttribute(title)
	if !ok {
		return nil
	}
	g.keys[id] = a
	return x.children(func(e element) (err error) {
		if e.is("default") && a >= bipartiteAttribute {
			g.defaults[a], err = x.text(nil)
		}
		return err
	})
}

func (g *xmlGraph) startNode(e element) (uint32, error) {
	v, err := g.declare(e.attr("id"), e.line)
	for a, value := range g.defaults {
		if value != "" {
			g.set(v, attribute(a), value)
		}
	}
	return v, err
}

func (g *xmlGraph) end(err error) error {
	if err != nil {
		return err
	}
	g.note(g.nested, "group", "Read the nodes within %s as part of one network, in which each group is a node too.")
	return g.close()
}

// direction reads an attribute that says whether edges are directed.
func direction(e element, name string, otherwise bool) (bool, error) {
	value := e.attr(name)
	if value == "" {
		return otherwise, nil
	}
	directed, known := parseDirection(value, true)
	if !known {
		return false, text.Errorf(e.line, "%s=%s does not say whether edges are directed: correct it", name, text.Quote(value))
	}
	return directed, nil
}
