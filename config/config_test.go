package config

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"

	"github.com/nullswarm/nullswarm/protocol"
)

func writeFile(t *testing.T, dir, name, text string) string {
	path := filepath.Join(dir, name)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestSteps(t *testing.T) {
	for length, want := range map[string]int64{
		"auto":      protocol.Auto,
		"20":        200,
		"0.25":      3,
		"0":         0,
		"500steps":  500,
		"1step":     1,
		"500 steps": 500,
		"3sweeps":   30,
		"1e3steps":  1000,
	} {
		if got, err := Steps(length, 10); got != want || err != nil {
			t.Errorf("%q is %d (%v), want %d", length, got, err, want)
		}
	}
	for _, length := range []string{
		"", "-1", "5s", "1.5steps", "NaN", "Inf", "1e30", "steps", "0,5",
	} {
		if got, err := Steps(length, 10); err == nil {
			t.Errorf("%q is %d, want an error", length, got)
		}
	}
}

func TestEveryFormatOfFileGivesTheSameSettings(t *testing.T) {
	dir := t.TempDir()
	want := defaultNode()
	want.Workers = 3
	want.Memory = 2 << 30
	want.ProgramTimeout = 90 * time.Second
	want.Programs = []string{"a=run x,y", "b=B"}
	want.Data = filepath.Join(dir, "here")
	for name, text := range map[string]string{
		"a.yaml": "\ufeffworkers: 3\r\nMemory: 2GiB\r\nprogram_timeout: 90s\r\n" +
			"programs: ['a=run x,y', b=B]\r\ndata: here\r\n",
		"b.toml": "workers = 3\nmemory = '2GiB'\nprogram-timeout = '90s'\n" +
			"programs = ['a=run x,y', 'b=B']\ndata = 'here'\n",
		"c.json": `{"workers": 3, "memory": 2147483648, "program-timeout": "90s", ` +
			`"programs": ["a=run x,y", "b=B"], "data": "here"}`,
	} {
		values, err := Load(pflag.NewFlagSet("", 0), writeFile(t, dir, name, text))
		got, nodeErr := values.Node()
		if err != nil || nodeErr != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: %+v, %v, %v", name, got, err, nodeErr)
		}
	}
}

func TestFlagsKeepCommasInCommandsOnly(t *testing.T) {
	flags := pflag.NewFlagSet("", 0)
	AddFlags(flags, RequestKeys()...)
	args := []string{
		"--stats=a,b", "--stats=c", `--program=p=awk "-F," x`, "--delimiter=\t", "--samples=1e4",
	}
	if err := flags.Parse(args); err != nil {
		t.Fatal(err)
	}
	values, err := Load(flags, "")
	want := DefaultRequest()
	want.Stats = []string{"a", "b", "c"}
	want.Program = []string{`p=awk "-F," x`}
	want.Delimiter = "\t"
	want.Samples = 10000
	got, requestErr := values.Request(DefaultRequest())
	if err != nil || requestErr != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%+v, %v, %v", got, err, requestErr)
	}
}

func TestWeakTypingIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		`{"program-timeout": 5}`:     "such as 90s",
		`{"workers": 1.5}`:           "whole number",
		`{"workers": [1, 2]}`:        "give one",
		`{"store-limit": 20}`:        "with its unit",
		`{"join": "maybe"}`:          "true or false",
		`{"seed": 9007199254740993}`: "last digits",
		`{"workers": null}`:          "no value",
		`{"nats": {"url": "x"}}`:     `unknown setting "nats.url"`,
	} {
		values, err := Load(pflag.NewFlagSet("", 0), writeFile(t, t.TempDir(), "s.json", text))
		if err == nil {
			_, err = values.Node()
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want one that says %q", text, err, want)
		}
	}
}

func TestStudyFiles(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "runs [old]")
	for _, name := range []string{"b.tsv", "a.tsv", "._a.tsv", "x[1].csv"} {
		writeFile(t, dir, name, "")
	}
	study, err := ReadStudy(writeFile(t, dir, "s.yaml", `
Targets: [uniform, "assortative:0.5"]
datasets:
  - "*.tsv"
  - {file: "x[1].csv", name: 007, header: no, target_from: b.tsv}
`))
	want := &Study{
		Values: Values{"target": {"uniform", "assortative:0.5"}},
		Datasets: []Dataset{
			{File: filepath.Join(dir, "a.tsv")},
			{File: filepath.Join(dir, "b.tsv")},
			{
				File:   filepath.Join(dir, "x[1].csv"),
				Name:   "007",
				Values: Values{"header": {"no"}, "target-from": {filepath.Join(dir, "b.tsv")}},
			},
		},
	}
	if err != nil || !reflect.DeepEqual(study, want) {
		t.Errorf("%+v, %v", study, err)
	}
}

func FuzzReadStudy(f *testing.F) {
	f.Add("samples: &n 3\nchains: *n\n" +
		"datasets:\n  - a.tsv\n  - {file: b, name: c, kernel: [hold]}\n")
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(text, "/") {
			t.Skip("a glob with a slash could leave the temporary folder")
		}
		path := writeFile(t, t.TempDir(), "s.yaml", text)
		if _, err := ReadStudy(path); err != nil && !strings.HasPrefix(err.Error(), path) {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}

func TestBothSpellingsOfKeepMutual(t *testing.T) {
	yes, no := []string{"true"}, []string{"false"}
	for _, c := range []struct {
		inherited bool
		given     Values
		want      string
	}{
		{false, Values{"keep": {"mutual"}}, "mutual"},
		{false, Values{"keep": {"mutual,mutual"}, "keep-mutual": yes}, "mutual"},
		{false, Values{"keep": {"other"}, "keep-mutual": yes}, "other mutual"},
		{false, Values{"keep": {"mutual"}, "keep-mutual": no}, "refused"},
		{true, Values{}, "mutual"},
		{true, Values{"keep-mutual": no}, ""},
		{true, Values{"keep": {""}}, ""},
		{true, Values{"keep": {"other"}}, "other"},
	} {
		base := DefaultRequest()
		base.KeepMutual = c.inherited
		r, err := c.given.Request(base)
		got := strings.Join(r.Constraints(), " ")
		if err != nil {
			got = "refused"
		}
		if got != c.want {
			t.Errorf("%v over %v: got %q, want %q", c.given, c.inherited, got, c.want)
		}
	}
}
