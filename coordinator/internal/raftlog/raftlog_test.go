package raftlog

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/hashicorp/raft"
	raftbolt "github.com/hashicorp/raft-boltdb/v2"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return data
}

// applyRandomChange makes the same random change, of a kind that Raft makes, to each store.
func applyRandomChange(t testing.TB, random *rand.Rand, stores ...Store) {
	first, err := stores[0].FirstIndex()
	must(t, err)
	last, err := stores[0].LastIndex()
	must(t, err)
	var entries []*raft.Log
	for i := range 1 + random.Uint64N(40) {
		data := bytes.Repeat([]byte{byte(i)}, 1+random.IntN(1<<random.IntN(14)))
		entries = append(entries, &raft.Log{Index: last + 1 + i, Term: 1, Data: data})
	}
	kind := random.IntN(8)
	cut := first + random.Uint64N(last-first+1)
	for _, store := range stores {
		switch kind {
		case 0:
			must(t, store.DeleteRange(first, cut))
		case 1:
			must(t, store.DeleteRange(cut, last))
		case 2:
			must(t, store.SetUint64([]byte("CurrentTerm"), cut))
		default:
			must(t, store.StoreLogs(entries))
		}
	}
}

// checkContents compares contents with what a store returns through Raft's interface.
func checkContents(t *testing.T, store Store, contents Contents) {
	t.Helper()
	first, firstErr := store.FirstIndex()
	last, lastErr := store.LastIndex()
	must(t, errors.Join(firstErr, lastErr))
	if want := last + 1 - max(first, 1); uint64(len(contents.Entries)) != want {
		t.Fatalf("%d entries, want %d", len(contents.Entries), want)
	}
	for i, entry := range contents.Entries {
		var want raft.Log
		must(t, store.GetLog(first+uint64(i), &want))
		if entry.Index != want.Index || !bytes.Equal(entry.Data, want.Data) {
			t.Fatalf("entry %d differs", want.Index)
		}
	}
	term, _ := store.Get([]byte("CurrentTerm")) // Bolt's error only says that there is none.
	if !bytes.Equal(term, contents.Values["CurrentTerm"]) {
		t.Fatalf("the term is %x, want %x", contents.Values["CurrentTerm"], term)
	}
}

func openUnsynced(t testing.TB, dir string) Store {
	options := boltOptions(filepath.Join(dir, boltFile))
	options.NoSync = true
	store, err := raftbolt.New(options)
	must(t, err)
	t.Cleanup(func() { must(t, store.Close()) })
	return store
}

func TestReadersAgreeWithBolt(t *testing.T) {
	dir := t.TempDir()
	random := rand.New(rand.NewPCG(1, 1))
	bolt := openUnsynced(t, dir)
	journal, err := createJournal(filepath.Join(dir, journalFile), Contents{})
	must(t, err)
	defer journal.Close()
	readers := map[string]func([]byte) (Contents, error){
		boltFile:    readBolt,
		journalFile: readJournal,
	}
	for range 150 {
		applyRandomChange(t, random, bolt, journal)
		for name, read := range readers {
			contents, err := read(readFile(t, filepath.Join(dir, name)))
			must(t, err)
			checkContents(t, bolt, contents)
			checkContents(t, journal, contents)
		}
	}
}

func TestLongLogIsNotReportedAsDamaged(t *testing.T) {
	dir := t.TempDir()
	random := rand.New(rand.NewPCG(3, 3))
	bolt := openUnsynced(t, dir)
	for range 30 {
		last, err := bolt.LastIndex()
		must(t, err)
		var entries []*raft.Log
		for i := range uint64(3000) { // Enough for three levels of pages.
			entries = append(entries, &raft.Log{Index: last + 1 + i, Data: make([]byte, 100)})
		}
		must(t, bolt.StoreLogs(entries))
		applyRandomChange(t, random, bolt)
		contents, err := readBolt(readFile(t, filepath.Join(dir, boltFile)))
		must(t, err)
		checkContents(t, bolt, contents)
	}
}

func sampleBolt(t testing.TB) []byte {
	dir := t.TempDir()
	store := openUnsynced(t, dir)
	for i := range uint64(40) {
		must(t, store.StoreLog(&raft.Log{Index: i + 1, Term: 1, Data: make([]byte, 3*i*i)}))
	}
	must(t, store.SetUint64([]byte("CurrentTerm"), 1))
	return readFile(t, filepath.Join(dir, boltFile))
}

// Bolt must be able to read and write, without a panic, every file that Open accepts.
func TestDamagedPagesNeverReachBolt(t *testing.T) {
	intact := sampleBolt(t)
	random := rand.New(rand.NewPCG(2, 2))
	refused := 0
	meta, err := latestMeta(intact)
	must(t, err)
	dir := t.TempDir()
	for range 600 {
		data := bytes.Clone(intact)
		data[random.Uint64N(meta.pages)*meta.pageSize+random.Uint64N(64)] ^= 1 << random.IntN(8)
		must(t, os.WriteFile(filepath.Join(dir, boltFile), data, 0o600))
		var contents Contents
		store, err := Open(dir, func(c Contents) error {
			contents = c
			return nil
		})
		if errors.Is(err, ErrDamaged) {
			refused++
			continue
		}
		must(t, err)
		for _, entry := range contents.Entries {
			must(t, store.GetLog(entry.Index, new(raft.Log)))
		}
		must(t, errors.Join(store.DeleteRange(1, 30), store.Close()))
	}
	if refused < 100 {
		t.Errorf("only %d files were refused", refused)
	}
}

// testdata/raft.journal is never regenerated.
func TestJournalIgnoresPartialWriteAndDetectsDamage(t *testing.T) {
	intact := readFile(t, filepath.Join("testdata", journalFile))
	for _, data := range [][]byte{intact, append(bytes.Clone(intact), `{"entries":[{"Ind`...)} {
		contents, err := readJournal(data)
		must(t, err)
		got := fmt.Sprintf("%d %s %x",
			len(contents.Entries), contents.Entries[1].Data, contents.Values["CurrentTerm"])
		if got != "2 second 0000000000000007" {
			t.Errorf("got %s", got)
		}
	}
	for i := range intact {
		flipped := bytes.Clone(intact)
		flipped[i] ^= 1
		for _, data := range [][]byte{intact[:i], flipped} {
			if _, err := readJournal(data); err == nil {
				t.Fatalf("damage at byte %d was not detected", i)
			}
		}
	}
}

func FuzzReadBolt(f *testing.F) {
	f.Add(sampleBolt(f))
	f.Fuzz(func(t *testing.T, data []byte) {
		contents, _ := readBolt(data)
		for i := 1; i < len(contents.Entries); i++ {
			if contents.Entries[i-1].Index >= contents.Entries[i].Index {
				t.Fatal("the entries are out of order")
			}
		}
	})
}
