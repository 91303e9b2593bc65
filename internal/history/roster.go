package history

import (
	"fmt"
	"slices"

	"github.com/dustin/go-humanize/english"
)

// A Peer is a coordinator, with what it said when it was last asked.
type Peer struct {
	Name   string
	Err    error // why it gave no answer, or nil
	Record       // zero after an error
}

// A Roster is one coordinator's view of its cluster.
type Roster struct {
	Self   Peer
	Others []Peer
}

func (r Roster) all() []Peer { return append([]Peer{r.Self}, r.Others...) }

func (r Roster) majority() int { return len(r.all())/2 + 1 }

// names returns the sorted names of the coordinators that match, this one included.
func (r Roster) names(matches func(Peer) bool) (names []string) {
	for _, p := range r.all() {
		if matches(p) {
			names = append(names, p.Name)
		}
	}
	slices.Sort(names)
	return names
}

func (r Roster) inStage(stage Stage) []string {
	return r.names(func(p Peer) bool { return p.Stage == stage })
}

// Unreached returns the coordinators that did not answer.
func (r Roster) Unreached() []string { return r.names(func(p Peer) bool { return p.Err != nil }) }

// voters returns the coordinators that have a vote in the history of record.
func (r Roster) voters(record Record) []string {
	return r.names(func(p Peer) bool { return p.votes() && p.sharesHistory(record) })
}

// ruling returns a record of the history that a majority holds, named if any is.
func (r Roster) ruling() (record Record, found bool) {
	for _, p := range r.all() {
		better := !found || record.History.Origin == Unnamed
		if better && p.votes() && len(r.voters(p.Record)) >= r.majority() {
			record, found = p.Record, true
		}
	}
	return record, found
}

// found returns the history that all the coordinators begin together.
func (r Roster) found(origin Origin) History {
	h := History{Origin: origin}
	for _, p := range r.all() {
		h.Founders = append(h.Founders, p.Token)
	}
	slices.Sort(h.Founders)
	return h
}

// foundedByOthers returns a history that some peer has begun with this folder.
func (r Roster) foundedByOthers(origins ...Origin) (h History, found bool) {
	for _, p := range r.Others {
		if slices.Contains(origins, p.History.Origin) && slices.Contains(p.History.Founders, r.Self.Token) {
			return p.History, true
		}
	}
	return History{}, false
}

// Next returns the record with which this coordinator may start. It returns false
// while it must wait, and Describe then says why. With replacement set, a blank folder
// founds no new cluster.
func (r Roster) Next(replacement bool) (next Record, ready bool) {
	next = r.Self.Record
	ruling, ruled := r.ruling()
	switch next.Stage {
	case Founding, Member:
		return next, true
	case Joining:
		return next, ruled && ruling.sharesHistory(next)
	case Survivor:
		next.Stage = Member
		if ruled && ruling.sharesHistory(next) {
			return next, true // There is nothing to recover from.
		}
	}
	h, founds := r.founding()
	switch {
	case founds && !(replacement && h.Origin == New):
		return Record{Token: next.Token, Stage: Founding, History: h}, true
	case ruled && next.Stage == Blank:
		return Record{Token: next.Token, Stage: Joining, History: ruling.History}, true
	}
	return Record{}, false
}

// founding returns the history that a blank folder or a survivor may now begin.
func (r Roster) founding() (History, bool) {
	origins := []Origin{New, Recovered}
	if r.Self.Stage == Survivor {
		origins = []Origin{Recovered}
	}
	h, found := r.foundedByOthers(origins...)
	if found && h.String() != r.Self.History.String() {
		return h, true
	}
	blank, survivors := len(r.inStage(Blank)), len(r.inStage(Survivor))
	switch {
	case blank == len(r.all()):
		return r.found(New), true
	case survivors == 1 && blank == len(r.Others):
		return r.found(Recovered), true
	}
	return History{}, false
}

// Name returns the name that this member of an unnamed history may now take.
func (r Roster) Name() (History, bool) {
	if r.Self.Stage != Member || r.Self.History.Origin != Unnamed {
		return History{}, false
	}
	if h, found := r.foundedByOthers(Upgraded); found {
		return h, true
	}
	upgraded := r.names(func(p Peer) bool {
		return p.Stage == Member && p.Token != "" && p.History.Origin == Unnamed
	})
	return r.found(Upgraded), len(upgraded) == len(r.all())
}

// Conflict returns an error if a majority holds another history than this folder.
func (r Roster) Conflict() error {
	ruling, ruled := r.ruling()
	if !ruled || r.Self.Stage == Blank || ruling.sharesHistory(r.Self.Record) {
		return nil
	}
	others := list(r.voters(ruling))
	return fmt.Errorf("the data of %s is of another history (%s) than that of %s (%s), "+
		"and was left as it is. To keep its studies, empty the data folders of the others "+
		"and start it with --recover. To keep theirs, empty its own and start it with --join",
		r.Self.Name, r.Self.History, others, ruling.History)
}

// Describe completes "no leader is known, because", and says what to do about it.
func (r Roster) Describe() string {
	unreached := list(r.Unreached())
	holders := r.names(Peer.votes)
	survivors := r.inStage(Survivor)
	_, ruled := r.ruling()
	empty := r.names(func(p Peer) bool { return p.Err == nil && !p.votes() })
	switch {
	case len(survivors) > 0:
		return r.describeRecovery(survivors[0])
	case ruled:
		return "the coordinators have not yet elected one"
	case len(holders) == 0 && unreached != "":
		return "a new cluster starts once all of its coordinators are running, and " +
			unreached + " cannot be reached"
	case len(holders) == 0:
		return "no coordinator holds a Raft log: to start a new cluster, " +
			"empty their data folders and start them without --join"
	case len(r.all())-len(empty) < r.majority():
		return fmt.Sprintf("there is no data on %s, so the cluster has lost its majority: "+
			"to keep its studies, start %s again with --recover", list(empty), holders[0])
	case unreached != "":
		return "most of the coordinators must be running with their data, and " +
			unreached + " cannot be reached"
	}
	return fmt.Sprintf("no history is held by most of %s: start one of them with --recover "+
		"to keep its studies, and empty the data folders of the others", list(holders))
}

func (r Roster) describeRecovery(survivor string) string {
	used := r.names(func(p Peer) bool { return p.Err == nil && p.Stage != Blank && p.Name != survivor })
	text := survivor + " will recover the cluster once all the others run with empty data folders"
	if len(used) > 0 {
		text += "; there is still data on " + list(used)
	}
	if unreached := r.Unreached(); len(unreached) > 0 {
		text += "; " + list(unreached) + " cannot be reached"
	}
	return text
}

func list(names []string) string { return english.WordSeries(names, "and") }
