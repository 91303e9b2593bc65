package cluster

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/nullswarm/nullswarm/coordinator"
	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/internal/durable"
	"github.com/nullswarm/nullswarm/internal/history"
	"github.com/nullswarm/nullswarm/internal/wait"
)

const (
	// deadlockTime is several of JetStream's elections.
	deadlockTime = 30 * time.Second

	// Within the data folder: where NATS keeps its store, and where a survivor's
	// store waits to be copied into the new one.
	jetStreamDir = "jetstream"
	oldStoreDir  = "old-store"
)

// A deadlockTimer gathers the evidence that a store is beyond use: every replica
// answers, none can be elected, and none has changed for deadlockTime.
type deadlockTimer struct {
	replicas []bus.Replica
	since    time.Time
}

func (t *deadlockTimer) expired(replicas []bus.Replica, now time.Time) bool {
	if !bus.Deadlocked(replicas) || !slices.Equal(replicas, t.replicas) {
		t.replicas, t.since = replicas, now
	}
	return now.Sub(t.since) > deadlockTime
}

// deleteStore deletes the store, and the leader then makes a new one. What the old
// one held is computed again, or sent again by its client.
func (n *coordinatorNode) deleteStore(ctx context.Context) {
	n.log.Error("every replica of the store is damaged or behind, so it starts empty; " +
		"samples that were not yet collected will be computed again")
	if err := n.conn.Load().DeleteStore(ctx); err != nil {
		n.log.Warn("the damaged store is not yet deleted", "error", err)
	}
}

// recoverCluster begins a new history from this coordinator's log. Each step may be
// repeated after a kill.
//
// JetStream begins anew as well, because the blank servers would outvote this one and
// delete its copy of the store. That copy is put aside for copyOldStore.
func (n *coordinatorNode) recoverCluster(record history.Record) error {
	if err := coordinator.Recover(n.raftOptions()); err != nil {
		return n.withRemedy(err)
	}
	if err := n.moveStoreAside(); err != nil {
		return n.withRemedy(err)
	}
	n.log.Info("recovered the cluster's studies from this coordinator's log")
	record.Stage = history.Member
	return n.saveRecord(record)
}

func (n *coordinatorNode) moveStoreAside() error {
	current, old := filepath.Join(n.Data, jetStreamDir), filepath.Join(n.Data, oldStoreDir)
	if isAbsent(current) {
		return nil
	}
	if !isAbsent(filepath.Join(old, jetStreamDir)) {
		// The current store holds only part of the old one, from a copy that was cut short.
		return os.RemoveAll(current)
	}
	if err := durable.MakeDir(old); err != nil {
		return err
	}
	return durable.Rename(current, filepath.Join(old, jetStreamDir))
}

func isAbsent(path string) bool {
	_, err := os.Stat(path)
	return errors.Is(err, fs.ErrNotExist)
}

// copyOldStore moves a survivor's store, if it has put one aside, into the cluster's.
// The cluster has no leader meanwhile, since only the survivor's Raft can be elected.
func (n *coordinatorNode) copyOldStore(ctx context.Context, conn *bus.Conn) error {
	dir := filepath.Join(n.Data, oldStoreDir)
	if isAbsent(dir) {
		return nil
	}
	n.log.Info("copying this coordinator's old store into the new one")
	for {
		err := conn.OpenStore(ctx, n.replicas(), n.storeLimit())
		if err == nil {
			break
		}
		n.log.Info("waiting for the new store, which needs all the coordinators", "error", err)
		if err := wait.Sleep(ctx, pollPause); err != nil {
			return err
		}
	}
	chunks, err := conn.CopyStore(ctx, dir)
	if err != nil {
		return fmt.Errorf("copying the old store: %w; free some space or raise store-limit and "+
			"start again, or remove %s to have its samples computed again", err, dir)
	}
	n.log.Info("copied the old store", "chunks", chunks)
	// A kill must not leave part of it under the name that says to copy it.
	copied := dir + ".copied"
	if err := errors.Join(os.RemoveAll(copied), durable.Rename(dir, copied)); err != nil {
		return err
	}
	return os.RemoveAll(copied)
}
