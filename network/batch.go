package network

const batchSize = 128

// A linkBatch buffers links that are given by name, so that the names can be looked up together.
// In a large network each lookup misses the cache, and the processor overlaps the misses only if
// there is no other work between them.
type linkBatch struct {
	builder *builder
	pending []pendingLink
	text    []byte      // storage for names
	names   [2][][]byte // sources and targets
}

type pendingLink struct {
	line     int
	directed bool
}

// add adds a link between two named nodes. It may not take effect until the next flush.
func (b *linkBatch) add(source, target []byte, directed bool, line int) error {
	for end, name := range [2][]byte{source, target} {
		b.text = append(b.text, name...)
		b.names[end] = append(b.names[end], b.text[len(b.text)-len(name):])
	}
	b.pending = append(b.pending, pendingLink{line, directed})
	if len(b.pending) < batchSize && len(b.text) < batchSize*maxNameLen {
		return nil
	}
	return b.flush()
}

func (b *linkBatch) flush() error {
	dst := b.builder
	sources, targets := b.names[0], b.names[1]
	dst.interner(0).prefetch(sources)
	dst.interner(1).prefetch(targets)
	for i, p := range b.pending {
		source := dst.internNode(sources[i], 0, p.line)
		target := dst.internNode(targets[i], 1, p.line)
		if err := dst.addLink(source, target, p.directed, p.line); err != nil {
			return err
		}
	}
	b.pending = b.pending[:0]
	b.text = b.text[:0]
	b.names = [2][][]byte{sources[:0], targets[:0]}
	return nil
}
