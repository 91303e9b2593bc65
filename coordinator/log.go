package coordinator

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/hashicorp/raft"
	raftbolt "github.com/hashicorp/raft-boltdb/v2"
	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

const logFile = "raft.db"

// Blank reports whether no coordinator has been opened in dir.
func Blank(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, logFile))
	return errors.Is(err, fs.ErrNotExist)
}

func openBolt(path string) (*raftbolt.BoltStore, error) {
	store, err := raftbolt.New(raftbolt.Options{Path: path, BoltOptions: &bbolt.Options{
		Timeout: time.Second, NoFreelistSync: true, FreelistType: bbolt.FreelistMapType,
	}})
	if errors.Is(err, bolterrors.ErrTimeout) {
		return nil, fmt.Errorf("%s is in use by another coordinator: stop it, or choose another data folder", filepath.Dir(path))
	}
	return store, err
}

// bootstrap writes the first entry under another name, as it takes two writes
// and a log with only the first would never elect a leader.
func (c *Coordinator) bootstrap(path string, config *raft.Config, snapshots raft.SnapshotStore) error {
	members := raft.Configuration{Servers: []raft.Server{{ID: soleVoter, Address: soleVoter}}}
	if group := c.options.Group; group != nil {
		members.Servers = nil
		for _, peer := range group.Peers {
			members.Servers = append(members.Servers, raft.Server{ID: raft.ServerID(peer.Name), Address: raft.ServerAddress(peer.Address)})
		}
	}
	draft := path + ".new"
	if err := os.RemoveAll(draft); err != nil {
		return err
	}
	store, err := openBolt(draft)
	if err != nil {
		return err
	}
	_, transport := raft.NewInmemTransport("")
	if err := errors.Join(raft.BootstrapCluster(config, store, store, snapshots, transport, members), store.Close()); err != nil {
		return err
	}
	return os.Rename(draft, path)
}

// watchedStore reports failed writes, such as on a full disk. After one, Raft
// would step down, and then panic when it cannot write the next term.
type watchedStore struct {
	*raftbolt.BoltStore
	fail func(error)
}

func (s watchedStore) StoreLogs(logs []*raft.Log) error { return s.check(s.BoltStore.StoreLogs(logs)) }

func (s watchedStore) SetUint64(key []byte, value uint64) error {
	return s.check(s.BoltStore.SetUint64(key, value))
}

// check never returns from a failure: Raft must neither go on nor panic.
func (s watchedStore) check(err error) error {
	if err != nil {
		s.fail(fmt.Errorf("writing the Raft log: %w", err))
		select {}
	}
	return nil
}
