package config

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func wantError(t *testing.T, what string, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%q: error %v, want one that says %q", what, err, want)
	}
}

func TestASecondDocumentIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"samples: 16\n---\nseed: 5\n":           "line 2: a second YAML document",
		"---\nsamples: 16\n---\n---\nseed: 5\n": "line 4: a second YAML document",
		"---\n---\nseed: 5\n":                   "line 2: a second YAML document",
		"samples: 16\n...\nseed: 5\n":           "document start",
		"{samples: 16}\n{seed: 5}\n":            "document start",
	} {
		path := writeFile(t, t.TempDir(), "s.yaml", text)
		_, err := Load(pflag.NewFlagSet("", 0), path)
		wantError(t, text, err, want)
		_, err = ReadStudy(path)
		wantError(t, text, err, want)
	}
}

func TestMarkersAroundOneDocumentAreAccepted(t *testing.T) {
	want := Values{"seed": {"5"}}
	for _, text := range []string{
		"---\nseed: 5\n", "# note\n---\nseed: 5\n...\n", "seed: 5\n---\n", "seed: 5\n---\n# note\n",
	} {
		path := writeFile(t, t.TempDir(), "s.yaml", text)
		values, err := Load(pflag.NewFlagSet("", 0), path)
		if err != nil || !reflect.DeepEqual(values, want) {
			t.Errorf("%q: settings %v, %v", text, values, err)
		}
		study, err := ReadStudy(path)
		if err != nil || !reflect.DeepEqual(study.Values, want) {
			t.Errorf("%q: study %v, %v", text, study, err)
		}
	}
}

func TestNothingInASettingsFileIsIgnored(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"s.yaml", "seed: 1\nSeed: 2\n", "seed is given twice"},
		{"s.yaml", "burn-in: 1\nburn_in: 2\n", "burn-in is given twice"},
		{"s.toml", "seed = 1\nSEED = 2\n", "seed is given twice"},
		{"s.json", `{"seed": 1, "seed": 2}`, "seed is given twice"},
		{"s.json", `{"seed": 1} {"samples": 2}`, "after top-level value"},
		{"s.yaml", "seed: {}\n", "seed: a plain value"},
		{"s.yaml", "programs: [a: b]\n", "programs: a plain value"},
		{"s.yaml", "nats: {tls: {}}\n", "unknown setting"},
		{"s.toml", "[nats]\n", `unknown setting "nats"`},
	} {
		_, err := Load(pflag.NewFlagSet("", 0), writeFile(t, t.TempDir(), c.name, c.text))
		wantError(t, c.text, err, c.want)
	}
}

// An empty list means that the setting is not given. If that changed, results folders
// from earlier releases could not be resumed.
func TestAnEmptyListInAStudyChangesNothing(t *testing.T) {
	const text = "kernel: hold\ndatasets: [{file: a, kernel: []}]\n"
	study, err := ReadStudy(writeFile(t, t.TempDir(), "s.yaml", text))
	if err != nil {
		t.Fatal(err)
	}
	kernels := study.Datasets[0].Values.Over(study.Values)["kernel"]
	if len(kernels) != 1 || kernels[0] != "hold" {
		t.Errorf("the dataset has the kernels %q", kernels)
	}
}

func TestAMalformedPatternIsReported(t *testing.T) {
	_, err := ReadStudy(writeFile(t, t.TempDir(), "s.yaml", "datasets: 'a[.tsv'\n"))
	wantError(t, "a[.tsv", err, "syntax error in pattern")
}

func TestAPatternFailsOnAnUnreadableFolder(t *testing.T) {
	dir := t.TempDir()
	closed := filepath.Join(dir, "closed")
	writeFile(t, filepath.Join(dir, "open"), "a.tsv", "")
	writeFile(t, closed, "a.tsv", "")
	if err := os.Chmod(closed, 0); err != nil {
		t.Fatal(err)
	}
	defer os.Chmod(closed, 0o700) //nolint:errcheck // the removal of the folder reports a failure
	if _, err := os.ReadDir(closed); err == nil {
		t.Skip("file permissions do not restrict this user")
	}
	for _, pattern := range []string{"*/a.tsv", "*/*.tsv", "closed/*.tsv"} {
		_, err := ReadStudy(writeFile(t, dir, "s.yaml", "datasets: '"+pattern+"'\n"))
		wantError(t, pattern, err, "permission denied")
	}
}
