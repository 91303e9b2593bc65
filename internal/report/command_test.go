package report

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/nullswarm/nullswarm/config"
	"github.com/nullswarm/nullswarm/internal/results"
)

func TestShellGetsTheWordsBack(t *testing.T) {
	shell, err := exec.LookPath("sh")
	if err != nil {
		t.Skip("there is no sh")
	}
	words := []string{"plain.tsv", "", "a b", "it's", `"$HOME"`, "a`echo b`c", "a;b", "*", "~", "#", "a\nb", `a\b`, "é", "=a", "{a,b}"}
	out, err := exec.CommandContext(t.Context(), shell, "-c", `printf '%s\0' `+shellLine(words)).Output()
	if got := strings.Split(strings.TrimSuffix(string(out), "\x00"), "\x00"); err != nil || !slices.Equal(got, words) {
		t.Errorf("the shell read %q, %v", got, err)
	}
}

func TestCommandsHoldTheResolvedSettings(t *testing.T) {
	common := config.DefaultRequest()
	common.Program = []string{"mine", "theirs"}
	other := config.DefaultRequest()
	other.Seed, other.Reverse, other.Thin, other.Target = 1<<64-1, true, "5", []string{"uniform", "assortative:-1"}
	got := repeatCommands(&results.Manifest{
		Command:  []string{"nullswarm", "run", "study.yaml", "--program", "mine=python3 mine.py"},
		Datasets: []results.Dataset{{File: "a.tsv", Request: common}, {File: "b c.tsv", Request: other}, {File: "-d.tsv", Request: common}},
	})
	want := []string{
		"nullswarm run -o repeat-1 --seed 0 --program 'mine=python3 mine.py' --program theirs a.tsv ./-d.tsv",
		"nullswarm run -o repeat-2 --seed 18446744073709551615 --thin 5 --target uniform --target assortative:-1 --reverse 'b c.tsv'",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}
