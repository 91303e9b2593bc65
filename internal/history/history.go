// Package history keeps a coordinator from joining others whose data has another origin.
//
// A history is one Raft log and one store, from the moment that they begin. It begins
// only when every coordinator is present and at most one holds data. Each data folder
// has a random token, and a history is named after the tokens of its founders, so they
// all arrive at the same name without a leader. Coordinators of different histories
// refuse each other's connections.
package history

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
)

// An Origin is how a history got its name.
type Origin string

// The origins.
const (
	// Unnamed is a history that the first release began. It is named once all of its
	// coordinators have been upgraded, and from then on it refuses that release.
	Unnamed   Origin = ""
	Upgraded  Origin = "upgraded"
	New       Origin = "new"
	Recovered Origin = "recovered" // from the log of one survivor
)

// A History identifies a cluster's data.
type History struct {
	Origin   Origin   `json:"origin"`
	Founders []string `json:"founders"` // their tokens, sorted
}

// String returns the history's name.
func (h History) String() string {
	if h.Origin == Unnamed {
		return "unnamed"
	}
	return fmt.Sprintf("%s-%.8x", h.Origin, sha256.Sum256([]byte(strings.Join(h.Founders, " "))))
}

// A Stage is how far a data folder has come in entering a history.
type Stage string

// The stages.
const (
	Blank    Stage = "blank"    // it holds no data
	Founding Stage = "founding" // it may make its log
	Joining  Stage = "joining"  // it may make its log once the leader has admitted it
	Member   Stage = "member"   // it holds a log
	Survivor Stage = "survivor" // it is a member that waits to begin a new history from its log
)

// A Record is a data folder's identity and history.
type Record struct {
	Token   string  `json:"token"` // empty for a coordinator of the first release
	Stage   Stage   `json:"stage"`
	History History `json:"history"` // zero at the stage Blank
	// Recovery is a survivor's token as a founder. It is new for each recovery, so that
	// the history of an earlier one cannot be taken for the one that is to begin.
	Recovery string `json:"recovery,omitempty"`
}

func (r Record) founderToken() string { return cmp.Or(r.Recovery, r.Token) }

// Labels returns the names by which peers recognise the record's history. Two records
// are of one history if they have a label in common. A folder that has not yet learned
// the name of its upgraded history is recognised by its token.
func (r Record) Labels() []string {
	if r.Stage == Blank {
		return nil
	}
	labels := []string{r.History.String()}
	switch r.History.Origin {
	case Unnamed:
		return append(labels, r.Token)
	case Upgraded:
		return append(labels, r.History.Founders...)
	}
	return labels
}

func (r Record) sharesHistory(other Record) bool {
	theirs := other.Labels()
	return slices.ContainsFunc(r.Labels(), func(label string) bool {
		return slices.Contains(theirs, label)
	})
}

// hasVote reports whether the folder counts towards a majority in its history.
func (r Record) hasVote() bool {
	return r.Stage == Founding || r.Stage == Member || r.Stage == Survivor
}
