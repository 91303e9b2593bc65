package history

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

// viewOf returns the view of one coordinator. A zero record is one that is down.
func viewOf(self int, records ...Record) (r View) {
	for i, record := range records {
		p := Peer{Name: fmt.Sprintf("c%d", i), Record: record}
		if record.Stage == "" {
			p.Err = errors.New("down")
		}
		if i == self {
			r.Self = p
		} else {
			r.Others = append(r.Others, p)
		}
	}
	return r
}

func blank(token string) Record { return Record{Token: token, Stage: Blank} }

func member(token string, h History) Record {
	return Record{Token: token, Stage: Member, History: h}
}

func TestASurvivorNeverRejoinsAnEarlierRecovery(t *testing.T) {
	survivor := member("a", History{New, []string{"a", "b", "c"}})
	var recovered []History
	for _, tokens := range [][2]string{{"w", "x"}, {"y", "z"}} {
		view := viewOf(0, survivor.AsSurvivor(), blank(tokens[0]), blank(tokens[1]))
		next, _ := view.NextRecord(false)
		survivor, recovered = member("a", next.History), append(recovered, next.History)
	}
	view := viewOf(0, survivor.AsSurvivor(), member("w", recovered[0]), member("x", recovered[0]))
	if next, ready := view.NextRecord(false); ready {
		t.Errorf("it starts as %+v", next)
	}
}

func TestTheAdviceNamesTheNewestSurvivor(t *testing.T) {
	h := History{New, []string{"a", "b", "c", "d", "e"}}
	for want, first := range map[string]Record{
		"start c1 again with --recover": member("a", h),
		"but c1 holds newer data":       member("a", h).AsSurvivor(),
	} {
		view := viewOf(0, first, member("b", h), blank("x"), blank("y"), blank("z"))
		view.Self.LogEnd = LogEnd{Term: 2, Index: 9}
		view.Others[0].LogEnd = LogEnd{Term: 3, Index: 8}
		if got := view.WhyNoLeader(); !strings.Contains(got, want) {
			t.Errorf("it says %q", got)
		}
	}
}

func TestWhoMayStart(t *testing.T) {
	first := History{New, []string{"a", "b", "c"}}
	a, b := member("a", first), member("b", first)
	survivor, down := a.AsSurvivor(), Record{}
	recovered := History{Recovered, []string{"r", "x", "y"}}
	released, unnamed := Record{Stage: Member}, Record{Token: "u", Stage: Member}
	for name, test := range map[string]struct {
		view   View
		stage  Stage // empty if it must wait
		origin Origin
		says   string
	}{
		"all blank": {
			viewOf(0, blank("a"), blank("b"), blank("c")), Founding, New, "",
		},
		"a late founder": {
			viewOf(2, a, down, blank("c")), Founding, New, "",
		},
		"two of three": {
			viewOf(0, blank("a"), blank("b"), down), "", "", "c2 cannot be reached",
		},
		"a replacement": {
			viewOf(2, a, b, blank("x")), Joining, New, "",
		},
		"beside one of two": {
			viewOf(2, a, down, blank("x")), "", "", "c1 cannot be reached",
		},
		"a lost majority": {
			viewOf(2, a, blank("y"), blank("x")), "", "", "start c0 again with --recover",
		},
		"beside a survivor": {
			viewOf(2, survivor, blank("y"), blank("x")), Founding, Recovered, "",
		},
		"the survivor": {
			viewOf(0, survivor, blank("y"), blank("x")), Founding, Recovered, "",
		},
		"a survivor while a peer is down": {
			viewOf(0, survivor, down, blank("x")), "", "", "c1 cannot be reached",
		},
		"a needless recovery": {
			viewOf(0, survivor, b, blank("x")), Member, New, "",
		},
		"two survivors of five": {
			viewOf(0, survivor, b, blank("x"), blank("y"), blank("z")), "", "", "still data on c1",
		},
		"a recovery cut short": {
			viewOf(0, member("x", recovered), member("y", recovered), down),
			Member, Recovered, "start it again",
		},
		"beside the first release": {
			viewOf(2, released, unnamed, blank("x")), Joining, Unnamed, "",
		},
		"beside one released": {
			viewOf(2, released, blank("y"), blank("x")), "", "", "--recover",
		},
	} {
		next, ready := test.view.NextRecord(false)
		asWanted := next.Stage == test.stage && next.History.Origin == test.origin
		if ready != (test.stage != "") || ready && !asWanted {
			t.Errorf("%s: got %+v, %v", name, next, ready)
		}
		if got := test.view.WhyNoLeader(); !strings.Contains(got, test.says) {
			t.Errorf("%s: it says %q", name, got)
		}
	}
	if _, ready := viewOf(0, blank("a"), blank("b"), blank("c")).NextRecord(true); ready {
		t.Error("a replacement founds a cluster")
	}
}

// Disks are lost at random, with some coordinators down. No second history may begin
// while any folder holds the first.
func TestLostDisksNeverBeginASecondHistory(t *testing.T) {
	random, begun := rand.New(rand.NewPCG(1, 2)), 0
	for trial := range 300 {
		records := make([]Record, 3+trial%2*2)
		for i := range records {
			records[i] = blank(fmt.Sprint(i))
		}
		for step := range 100 {
			self := random.IntN(len(records))
			if random.IntN(8) == 0 {
				records[self] = blank(fmt.Sprint("disk", step))
				continue
			}
			seen := append([]Record(nil), records...)
			if down := random.IntN(2 * len(records)); down < len(records) && down != self {
				seen[down] = Record{}
			}
			next, ready := viewOf(self, seen...).NextRecord(false)
			if !ready || records[self].Stage != Blank {
				continue
			}
			begun++
			next.Stage = Member
			records[self] = next
			for _, other := range records {
				if other.Stage != Blank && !other.sharesHistory(next) {
					t.Fatalf("trial %d has two histories: %+v", trial, records)
				}
			}
		}
	}
	if begun < 1000 {
		t.Errorf("only %d coordinators started", begun)
	}
}

func TestReleasedFoldersAgreeOnANameAndRefuseOthers(t *testing.T) {
	unnamed := func(token string) Record { return Record{Token: token, Stage: Member} }
	a, b, c := unnamed("a"), unnamed("b"), unnamed("c")
	for _, third := range []Record{{}, {Stage: Member}, blank("x")} {
		if _, named := viewOf(0, a, b, third).UpgradedHistory(); named {
			t.Errorf("it is named beside %+v", third)
		}
	}
	var named bool
	a.History, named = viewOf(0, a, b, c).UpgradedHistory()
	if !named {
		t.Fatal("three upgraded folders stay unnamed")
	}
	b.History, _ = viewOf(1, a, b, Record{}).UpgradedHistory()
	if b.History.String() != a.History.String() {
		t.Errorf("the names are %s and %s", a.History, b.History)
	}
	if err := viewOf(2, a, b, c).Conflict(); err != nil {
		t.Errorf("a founder is refused: %v", err)
	}
	if viewOf(0, a, Record{Stage: Member}, Record{Stage: Member}).Conflict() == nil {
		t.Error("a named history accepts the first release")
	}
	if viewOf(2, a, b, unnamed("stranger")).Conflict() == nil {
		t.Error("a folder of another released cluster is accepted")
	}
}

// testdata/format1 is never regenerated.
func TestARecordOfFormat1Opens(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/format1")); err != nil {
		t.Fatal(err)
	}
	got, err := Load(dir, true)
	want := member("B", History{New, []string{"A", "B", "C"}})
	const name = "new-f8ef5f9c7214669b"
	if err != nil || !reflect.DeepEqual(got, want) || got.History.String() != name {
		t.Errorf("got %+v (%s), %v", got, got.History, err)
	}
	if _, err := Load(dir, false); !errors.Is(err, ErrNoLog) {
		t.Errorf("without its log: %v", err)
	}
	if err := os.WriteFile(filepath.Join(dir, fileName), []byte("{"), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := Load(dir, true); !errors.Is(err, ErrDamaged) {
		t.Errorf("cut short: %v", err)
	}
}
