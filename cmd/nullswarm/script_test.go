package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/nullswarm/nullswarm/internal/summary"
	"github.com/nullswarm/nullswarm/protocol"
)

// TestMain lets the test binary act as the real program, and as a user's statistic.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"nullswarm": main, "own-statistic": ownStatistic})
}

func TestScripts(t *testing.T) {
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("EXAMPLES", filepath.Join(root, "examples"))
			env.Setenv("TESTDATA", filepath.Join(root, "cmd", "nullswarm", "testdata"))
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status":   statusCmd,
			"near":     nearCmd,
			"same":     sameCmd,
			"listing":  listingCmd,
			"includes": includesCmd,
			"damage":   damageCmd,
			"copydir":  copyDirCmd,
		},
	})
}

// statusCmd implements "status N ARGS...". It runs nullswarm, which must exit with N.
func statusCmd(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	err := ts.Exec("nullswarm", args[1:]...)
	if exited := new(exec.ExitError); errors.As(err, &exited) {
		got = exited.ExitCode()
		err = nil
	}
	ts.Check(err)
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

func readSummary(dir string) (*summary.Study, error) {
	data, err := os.ReadFile(filepath.Join(dir, "summary.json"))
	if err != nil {
		return nil, err
	}
	s := new(summary.Study)
	return s, json.Unmarshal(data, s)
}

// jobAt returns the summary of the job at place, which is DIR or DIR:JOB.
func jobAt(ts *testscript.TestScript, place string) *summary.Job {
	dir, number, _ := strings.Cut(place, ":")
	s, err := readSummary(ts.MkAbs(dir))
	ts.Check(err)
	index, _ := strconv.Atoi(number)
	return &s.Jobs[index]
}

// nearCmd implements "near DIR[:JOB] STATISTIC FIELD VALUE [TOLERANCE]". It compares a
// field in summary.json with the value, which may be a number, text or null. The
// statistic "job" stands for the job itself.
func nearCmd(ts *testscript.TestScript, _ bool, args []string) {
	job := jobAt(ts, args[0])
	data, err := json.Marshal(job)
	if args[1] != "job" {
		data, err = json.Marshal(job.Statistic(args[1]))
	}
	var fields map[string]json.RawMessage
	ts.Check(errors.Join(err, json.Unmarshal(data, &fields)))
	got, gotErr := strconv.ParseFloat(string(fields[args[2]]), 64)
	want, wantErr := strconv.ParseFloat(args[3], 64)
	tolerance, _ := strconv.ParseFloat(append(args, "0")[4], 64)
	textDiffers := strings.Trim(string(fields[args[2]]), `"`) != args[3]
	numberDiffers := gotErr != nil || wantErr != nil || math.Abs(got-want) > tolerance
	if textDiffers && numberDiffers {
		ts.Fatalf("%s is %s, want %s ± %v", args[2], fields[args[2]], args[3], tolerance)
	}
}

// sameCmd implements "same DIR[:JOB] DIR[:JOB]". It compares the digests of two ensembles.
func sameCmd(ts *testscript.TestScript, negated bool, args []string) {
	if a, b := jobAt(ts, args[0]).Digest, jobAt(ts, args[1]).Digest; (a == b) == negated {
		ts.Fatalf("the digests are %s and %s", a, b)
	}
}

// listingCmd implements "listing DIR". It prints the digest and modification time of each
// file, so that a script can check that none has changed.
func listingCmd(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(filepath.Walk(ts.MkAbs(args[0]), func(path string, info fs.FileInfo, err error) error {
		if err == nil && !info.IsDir() {
			digest := protocol.Digest([]byte(ts.ReadFile(path)))
			_, err = fmt.Fprintln(ts.Stdout(), path, info.ModTime().UnixNano(), digest)
		}
		return err
	}))
}

// includesCmd implements "includes FILE". It checks that the last output has every line of FILE.
func includesCmd(ts *testscript.TestScript, _ bool, args []string) {
	for line := range strings.Lines(ts.ReadFile(args[0])) {
		if !strings.Contains(ts.ReadFile("stdout"), line) {
			ts.Fatalf("the output lacks %q", line)
		}
	}
}

// damageCmd implements "damage GLOB flip|cut|pad". It changes the one file that matches.
func damageCmd(ts *testscript.TestScript, _ bool, args []string) {
	paths, err := filepath.Glob(ts.MkAbs(args[0]))
	ts.Check(err)
	if len(paths) != 1 {
		ts.Fatalf("%d files match", len(paths))
	}
	data := []byte(ts.ReadFile(paths[0]))
	switch args[1] {
	case "flip":
		data[len(data)/2] ^= 1
	case "cut":
		data = data[:len(data)-1]
	case "pad":
		data = append(data, "left by a kill"...)
	}
	ts.Check(os.WriteFile(paths[0], data, 0o666))
}

// copyDirCmd implements "copydir FROM TO".
func copyDirCmd(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.CopyFS(ts.MkAbs(args[1]), os.DirFS(ts.MkAbs(args[0]))))
}
