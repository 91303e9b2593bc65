package node

import (
	"context"
	"sync"
	"time"

	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/coordinator"
	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/internal/history"
	"github.com/nullswarm/nullswarm/internal/peer"
)

const (
	pollTimeout   = 2 * time.Second
	pollPause     = 2 * time.Second
	entryPause    = 200 * time.Millisecond // between polls, until the coordinator has its place
	waitLogPause  = 30 * time.Second
	firstWaitNote = 5 * time.Second // without a leader, before the log says why
)

func (n *coordinatorNode) loadRecord() error {
	record, err := history.Load(n.Data, !coordinator.Blank(n.raftOptions().Dir))
	if err != nil {
		return n.withRemedy(err)
	}
	if n.Recover && record.Stage == history.Member {
		record.Stage = history.Survivor
	} else if n.Recover {
		n.log.Warn("--recover has no effect, since this coordinator holds no data")
	}
	n.record.Store(&record)
	return nil
}

func (n *coordinatorNode) saveRecord(record history.Record) error {
	if err := record.Save(n.Data); err != nil {
		return n.withRemedy(err)
	}
	n.record.Store(&record)
	return nil
}

func (n *coordinatorNode) replica() bus.Replica {
	if server := n.server.Load(); server != nil {
		return server.Replica()
	}
	return bus.Replica{}
}

// poll asks every other coordinator for its status. The replicas are this one's and
// then theirs, with a zero value for each that did not answer.
func (n *coordinatorNode) poll(ctx context.Context) (history.Roster, []bus.Replica) {
	ctx, cancel := context.WithTimeout(ctx, pollTimeout)
	defer cancel()
	others := n.others()
	roster := history.Roster{Others: make([]history.Peer, len(others))}
	replicas := make([]bus.Replica, 1+len(others))
	var asking sync.WaitGroup
	for i, m := range others {
		asking.Go(func() {
			roster.Others[i].Name = m.Name
			status, err := peer.Ask(ctx, n.peerTLS, m.Address(config.RaftPort))
			if err != nil {
				roster.Others[i].Err = err
				return
			}
			roster.Others[i].Record, replicas[1+i] = status.Record, status.Replica
		})
	}
	asking.Wait()
	roster.Self, replicas[0] = history.Peer{Name: n.Name, Record: *n.record.Load()}, n.replica()
	n.roster.Store(&roster)
	return roster, replicas
}

// enterHistory waits until this coordinator may start. Until then it runs neither Raft
// nor JetStream, since blank servers would begin a history of their own.
func (n *coordinatorNode) enterHistory(ctx context.Context) error {
	record := *n.record.Load()
	if record.Stage == history.Member && record.History.Origin != history.Unnamed {
		return nil // TLS keeps it from any other history.
	}
	var waits waitLog
	for explaining := false; ; explaining = true {
		roster, _ := n.poll(ctx)
		next, ready := roster.Next(n.Join)
		if ready && record.Stage == history.Survivor && next.Stage == history.Founding {
			return n.recoverCluster(next)
		}
		if err := roster.Conflict(); err != nil && record.Stage != history.Survivor {
			return err
		}
		if ready {
			if record.Stage == history.Survivor {
				n.log.Warn("--recover has no effect, since most of the coordinators hold their data")
			}
			return n.saveRecord(next)
		}
		if !explaining {
			// A server without a store or peers lets callers ask why they wait.
			options := bus.ServerOptions{Log: n.log, Listener: n.callerListener()}
			_, _, closeBus, err := n.openBus(ctx, options)
			if err != nil {
				return err
			}
			defer closeBus()
		}
		waits.note(n, "waiting for the other coordinators", roster)
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(entryPause):
		}
	}
}

// watchPeers acts on what the others say, until ctx ends or they are of another history.
func (n *coordinatorNode) watchPeers(ctx context.Context) error {
	var deadlock deadlockTimer
	var waits waitLog
	led := time.Now()
	return repeat(ctx, pollPause, func(ctx context.Context) error {
		roster, replicas := n.poll(ctx)
		if err := roster.Conflict(); err != nil {
			return err
		}
		gauges := n.gauges()
		if gauges.KnowsLeader {
			led = time.Now()
		} else if time.Since(led) > firstWaitNote {
			waits.note(n, "waiting for a leader", roster)
		}
		if deadlock.expired(replicas, time.Now()) && gauges.Leading {
			n.deleteStore(ctx)
		}
		name, named := roster.Name()
		if !named {
			return nil
		}
		n.log.Info("the cluster's history has been given a name", "history", name.String())
		record := roster.Self.Record
		record.History = name
		return n.saveRecord(record)
	})
}

// A waitLog says now and then why a coordinator waits.
type waitLog struct{ logged time.Time }

func (w *waitLog) note(n *coordinatorNode, message string, roster history.Roster) {
	if time.Since(w.logged) < waitLogPause {
		return
	}
	w.logged = time.Now()
	details := []any{"reason", roster.Describe()}
	for _, p := range roster.Others {
		if p.Err != nil {
			details = append(details, p.Name, p.Err)
		}
	}
	n.log.Warn(message, details...)
}
