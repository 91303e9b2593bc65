package netfile

const batchSize = 128

// A batch holds back links given by name, so that the names can be looked up
// together: in a large network each lookup misses the cache, and the processor
// overlaps the misses only if nothing comes between them.
type batch struct {
	d       *draft
	pending []pendingLink
	text    []byte
	names   [2][][]byte // sources and targets
}

type pendingLink struct {
	line     int
	directed bool
}

// add is like d.link, but takes effect as late as the next flush.
func (b *batch) add(source, target []byte, directed bool, line int) error {
	for end, name := range [2][]byte{source, target} {
		b.text = append(b.text, name...)
		b.names[end] = append(b.names[end], b.text[len(b.text)-len(name):])
	}
	if b.pending = append(b.pending, pendingLink{line, directed}); len(b.pending) < batchSize && len(b.text) < batchSize*maxName {
		return nil
	}
	return b.flush()
}

func (b *batch) flush() error {
	d, sources, targets := b.d, b.names[0], b.names[1]
	d.interner(0).prefetch(sources)
	d.interner(1).prefetch(targets)
	for i, p := range b.pending {
		if err := d.link(d.node(sources[i], 0, p.line), d.node(targets[i], 1, p.line), p.directed, p.line); err != nil {
			return err
		}
	}
	b.pending, b.text, b.names = b.pending[:0], b.text[:0], [2][][]byte{sources[:0], targets[:0]}
	return nil
}
