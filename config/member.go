package config

import (
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"strconv"
	"strings"
)

// A Port is one of a coordinator's four ports, as an offset from the first.
type Port int

// The ports.
const (
	NATSPort Port = iota
	RoutePort
	RaftPort
	MonitorPort
)

const defaultPort = 4222

// A Member is the name and address of one of a cluster's coordinators.
type Member struct {
	Name, Host string
	firstPort  int
}

// Port returns the number of one of the member's ports.
func (m Member) Port(p Port) int { return m.firstPort + int(p) }

// Address returns HOST:PORT.
func (m Member) Address(p Port) string { return net.JoinHostPort(m.Host, strconv.Itoa(m.Port(p))) }

// Loopback reports whether only the member's own machine can reach its host.
func (m Member) Loopback() bool {
	ip, err := netip.ParseAddr(m.Host)
	return m.Host == "localhost" || err == nil && ip.IsLoopback()
}

var hostName = regexp.MustCompile(`^[A-Za-z0-9_][A-Za-z0-9_.-]*$`)

// Members returns the coordinators at the given addresses, each HOST[:PORT]. It names
// them coordinator-1, coordinator-2 and so on.
func Members(addresses []string) ([]Member, error) {
	if n := len(addresses); n != 1 && n != 3 && n != 5 {
		return nil, fmt.Errorf("%d coordinators: give one, three or five, as HOST[:PORT],... "+
			"(an even number tolerates no more failures than the odd number below it)", n)
	}
	var members []Member
	for i, address := range addresses {
		m, err := parseMember(address)
		if err != nil {
			return nil, err
		}
		for _, other := range members {
			portsOverlap := m.firstPort <= other.Port(MonitorPort) &&
				other.firstPort <= m.Port(MonitorPort)
			if other.Host == m.Host && portsOverlap {
				return nil, fmt.Errorf("coordinators %s and %s overlap: "+
					"each takes four ports, from PORT to PORT+3",
					other.Address(NATSPort), m.Address(NATSPort))
			}
		}
		m.Name = fmt.Sprintf("coordinator-%d", i+1)
		members = append(members, m)
	}
	return members, nil
}

func parseMember(address string) (Member, error) {
	m := Member{Host: strings.Trim(address, "[]"), firstPort: defaultPort}
	if host, port, err := net.SplitHostPort(address); err == nil {
		m.Host = host
		m.firstPort, _ = strconv.Atoi(port) // 0 if it is not a number
	}
	ip, err := netip.ParseAddr(m.Host)
	badHost := err != nil && !hostName.MatchString(m.Host) || ip.IsUnspecified()
	badPort := m.firstPort < 1 || m.firstPort > 65535-int(MonitorPort)
	if badHost || badPort {
		return m, fmt.Errorf("coordinator %q: give HOST or HOST:PORT, "+
			"with a host that the others can reach and a port from 1 to 65532", address)
	}
	return m, nil
}
