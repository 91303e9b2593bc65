package coordinator

import (
	"context"
	"slices"

	"github.com/hashicorp/raft"

	"github.com/nullswarm/nullswarm/internal/bus"
	"github.com/nullswarm/nullswarm/protocol"
)

// join makes a peer that has lost its data a new member. Once the others have
// committed its removal, nothing rests on the votes and entries that it forgot.
func (l *leader) join(ctx context.Context, q *protocol.Join) (*protocol.Done, error) {
	group := l.options.Group
	if group == nil || !group.has(q.Name) {
		return nil, bus.Refuse("the cluster has no coordinator named %q: use the settings file of the one that was lost", q.Name)
	}
	if q.Name == group.Self {
		return nil, bus.Refuse("%s is running, and leads the cluster: stop it before replacing it", q.Name)
	}
	ctx = context.WithoutCancel(ctx) // a caller that gives up must not be left out
	if err := await(ctx, l.raft.RemoveServer(raft.ServerID(q.Name), 0, 0)); err != nil {
		return nil, err
	}
	l.options.Log.Info("replacing a coordinator", "name", q.Name)
	return &protocol.Done{}, l.seatPeers(ctx)
}

// seatPeers gives a vote to each peer that lacks one, as after a leader that
// fell halfway through join.
func (l *leader) seatPeers(ctx context.Context) error {
	if l.options.Group == nil {
		return nil
	}
	members := l.raft.GetConfiguration()
	if err := await(ctx, members); err != nil {
		return err
	}
	for _, peer := range l.options.Group.Peers {
		id := raft.ServerID(peer.Name)
		if slices.ContainsFunc(members.Configuration().Servers, func(s raft.Server) bool { return s.ID == id }) {
			continue
		}
		if err := await(ctx, l.raft.AddVoter(id, raft.ServerAddress(peer.Address), 0, 0)); err != nil {
			return err
		}
	}
	return nil
}
