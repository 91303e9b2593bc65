package coordinator

import (
	"crypto/tls"
	"fmt"
	"net"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"
)

// A streamLayer adapts a Network to raft.StreamLayer. It also looks up peers by name in
// the settings, so that an address can change without a change to the log.
type streamLayer struct {
	Network
	group *Group
}

func newStreamLayer(group *Group) (streamLayer, error) {
	if !group.has(group.Self) {
		return streamLayer{}, fmt.Errorf("%s is not among the group's peers", group.Self)
	}
	if group.Network != nil {
		return streamLayer{group.Network, group}, nil
	}
	listener, err := tls.Listen("tcp", group.Listen, group.TLS)
	if err != nil {
		return streamLayer{}, fmt.Errorf("opening the Raft port: %w", err)
	}
	return streamLayer{tlsNetwork{listener, group.TLS}, group}, nil
}

func newTransport(layer streamLayer, log hclog.Logger) *raft.NetworkTransport {
	return raft.NewNetworkTransportWithConfig(&raft.NetworkTransportConfig{
		Stream:                layer,
		ServerAddressProvider: layer,
		MaxPool:               3,
		Timeout:               3 * time.Second,
		Logger:                log,
	})
}

type tlsNetwork struct {
	net.Listener
	config *tls.Config
}

func (n tlsNetwork) Dial(address string, timeout time.Duration) (net.Conn, error) {
	return tls.DialWithDialer(&net.Dialer{Timeout: timeout}, "tcp", address, n.config)
}

func (l streamLayer) Dial(address raft.ServerAddress, timeout time.Duration) (net.Conn, error) {
	return l.Network.Dial(string(address), timeout)
}

func (l streamLayer) ServerAddr(id raft.ServerID) (raft.ServerAddress, error) {
	for _, peer := range l.group.Peers {
		if peer.Name == string(id) {
			return raft.ServerAddress(peer.Address), nil
		}
	}
	return "", fmt.Errorf("no coordinator is named %s", id)
}

func (l streamLayer) Addr() net.Addr {
	address, _ := l.ServerAddr(raft.ServerID(l.group.Self)) // newStreamLayer has checked the name.
	return hostAddress(address)
}

type hostAddress string

func (a hostAddress) Network() string { return "tcp" }
func (a hostAddress) String() string  { return string(a) }
