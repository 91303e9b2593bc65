package bus

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/nullswarm/nullswarm/protocol"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// connectUnsynced starts a server that does not sync, and so takes many chunks quickly.
func connectUnsynced(t *testing.T) *Conn {
	t.Helper()
	options := serverOptions(ServerOptions{Dir: t.TempDir()})
	options.SyncAlways = false
	embedded, err := server.NewServer(options)
	must(t, err)
	s := &Server{nats: embedded}
	embedded.Start()
	t.Cleanup(s.Close)
	conn, err := s.Connect(protocol.RoleCoordinator, slog.New(slog.DiscardHandler))
	must(t, err)
	t.Cleanup(conn.Close)
	must(t, conn.OpenStore(t.Context(), 1, 1<<30))
	return conn
}

func TestALargeStoreIsListedWhileWritesGoOn(t *testing.T) {
	const stored = server.JSMaxSubjectDetails + 5000
	conn := connectUnsynced(t)
	name := func(kind string, i int) string {
		return fmt.Sprintf("%s%s.%06d", protocol.OutputPrefix, kind, i)
	}
	patiently := jetstream.WithStallWait(time.Minute)
	for i := range stored {
		_, err := conn.js.PublishAsync(name("old", i)+".0", nil, patiently)
		must(t, err)
	}
	<-conn.js.PublishAsyncComplete()

	// New names sort before the old ones, so each write shifts the later pages.
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	var writer sync.WaitGroup
	writer.Go(func() {
		for i := 0; ctx.Err() == nil; i++ {
			_, err := conn.Put(ctx, name("new", i), []byte{1})
			if ctx.Err() == nil && err != nil {
				t.Error(err)
			}
		}
	})
	listing, err := conn.List(ctx)
	cancel()
	writer.Wait()
	must(t, err)
	for i := range stored {
		if _, found := slices.BinarySearch(listing.Names, name("old", i)); !found {
			t.Fatalf("%s is not among the %d names", name("old", i), len(listing.Names))
		}
	}
}
