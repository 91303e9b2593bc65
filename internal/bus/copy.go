package bus

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"

	"github.com/nullswarm/nullswarm/protocol"
)

const parallelCopies = 16

// CopyStore stores every chunk that a stopped server has in dir, and returns their
// number. It changes dir, which can then be copied again but no longer serve a cluster.
func (c *Conn) CopyStore(ctx context.Context, dir string) (chunks int, err error) {
	// A standalone server refuses to load a replicated stream. Once the stream's metadata
	// is removed, it keeps the chunks for the next stream of that name.
	streamDir := filepath.Join(dir, server.JetStreamStoreDir,
		server.DEFAULT_GLOBAL_ACCOUNT, "streams", streamName)
	for _, name := range []string{server.JetStreamMetaFile, server.JetStreamMetaFileSum} {
		if err := os.RemoveAll(filepath.Join(streamDir, name)); err != nil {
			return 0, err
		}
	}
	old, err := StartServer(ServerOptions{Dir: dir, Log: c.log})
	if err != nil {
		return 0, err
	}
	defer old.Close()
	from, err := old.Connect(protocol.RoleCoordinator, c.log)
	if err != nil {
		return 0, err
	}
	defer from.Close()
	const unlimited = 1 << 60
	if err := from.OpenStore(ctx, 1, unlimited); err != nil {
		return 0, err
	}
	return c.copyChunks(ctx, from)
}

func (c *Conn) copyChunks(ctx context.Context, from *Conn) (chunks int, err error) {
	stream, err := from.js.Stream(ctx, streamName)
	if err != nil {
		return 0, err
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallelCopies)
	nextChunk := jetstream.WithGetMsgSubject(protocol.BlobPrefix + ">")
	for sequence := uint64(1); ; chunks++ {
		chunk, err := stream.GetMsg(ctx, sequence, nextChunk)
		if errors.Is(err, jetstream.ErrMsgNotFound) {
			return chunks, group.Wait()
		}
		if err != nil {
			return 0, errors.Join(group.Wait(), fmt.Errorf("reading the old store: %w", err))
		}
		sequence = chunk.Sequence + 1
		group.Go(func() error { return c.putChunk(ctx, chunk.Subject, chunk.Data) })
	}
}
