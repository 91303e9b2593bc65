package notice

import (
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"testing"
)

var accepted = Define("accepted", Warning, "{name} accepted {percent:.2g}% of {steps} steps.")

// roundTrip returns n in JSON, and the notice that is read from that.
func roundTrip(t *testing.T, n Notice) (encoded string, decoded Notice) {
	t.Helper()
	data, err := json.Marshal(n)
	if err == nil {
		err = json.Unmarshal(data, &decoded)
	}
	if err != nil {
		t.Fatal(err)
	}
	return string(data), decoded
}

func TestTemplates(t *testing.T) {
	const literal = "100%, %d and {} are not values."
	inFile := InFile("f.tsv", []Notice{accepted.With("a", 1.0, 7)})
	for want, n := range map[string]Notice{
		"a accepted 0.12% of 7 steps.":        accepted.With("a", 0.123, 7),
		"%d {steps} accepted 1% of 7 steps.":  accepted.With("%d {steps}", 1.0, 7),
		literal:                               Define("literal", Info, literal).With(),
		"In f.tsv: a accepted 1% of 7 steps.": inFile[0],
	} {
		if got := n.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestWithRefusesTheWrongNumberOfValues(t *testing.T) {
	for _, count := range []int{2, 4} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("%d values were accepted", count)
				}
			}()
			accepted.With(make([]any, count)...)
		}()
	}
}

func TestJSONRoundTrip(t *testing.T) {
	const want = `{"code":"accepted","level":"warning",` +
		`"values":{"name":"a","percent":0.123,"steps":7000000},"file":"f.tsv",` +
		`"text":"In f.tsv: a accepted 0.12% of 7000000 steps."}`
	n := accepted.With("a", 0.123, 7000000)
	n.File = "f.tsv"
	got, decoded := roundTrip(t, n)
	again, _ := roundTrip(t, decoded)
	if got != want || again != want {
		t.Errorf("got %s and then %s, want %s", got, again, want)
	}
	sameValues := reflect.DeepEqual(decoded.Values, n.Values)
	if !accepted.Is(decoded) || decoded.String() != n.String() || !sameValues {
		t.Errorf("decoded %#v", decoded)
	}
}

func TestFloatsThatAreNotFiniteAreNull(t *testing.T) {
	for text, x := range map[string]float64{
		"NaN": math.NaN(), "+Inf": math.Inf(1), "-Inf": math.Inf(-1),
	} {
		want := `{"code":"accepted","level":"warning",` +
			`"values":{"name":"a","percent":null,"steps":7},` +
			`"text":"a accepted ` + text + `% of 7 steps."}`
		n := accepted.With("a", x, 7)
		if got, _ := roundTrip(t, n); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestSentencesWithoutCodes(t *testing.T) {
	sentences := []string{"It is 100% {plain}.", "Another."}
	notices := FromSentences(sentences)
	if got := Sentences(notices); !slices.Equal(got, sentences) {
		t.Errorf("got %q", got)
	}
	const want = `{"code":"uncoded","level":"warning","text":"It is 100% {plain}."}`
	if got, decoded := roundTrip(t, notices[0]); got != want || decoded.String() != sentences[0] {
		t.Errorf("got %s, which is read as %q", got, decoded)
	}
	if Sentences(nil) == nil {
		t.Error("an empty list of sentences would be null in JSON")
	}
}

func TestGroupKey(t *testing.T) {
	type name string
	n := accepted.With(name("a"), 1.0, 7)
	_, decoded := roundTrip(t, n)
	uncoded := FromSentences([]string{"Found 1.", "Found 2.", "Lost 2."})
	for about, c := range map[string]struct {
		a, b Notice
		same bool
	}{
		"other numbers": {n, accepted.With("a", 2.0, 8), true},
		"stored":        {n, decoded, true},
		"other text":    {n, accepted.With("b", 1.0, 7), false},
		"other file":    {n, InFile("f.tsv", []Notice{n})[0], false},
		"other code":    {n, Define("other", Warning, "{name}").With("a"), false},
		"equal words":   {uncoded[0], uncoded[1], true},
		"other words":   {uncoded[0], uncoded[2], false},
	} {
		if a, b := c.a.GroupKey(), c.b.GroupKey(); (a == b) != c.same {
			t.Errorf("%s: the keys are %s and %s", about, a, b)
		}
	}
}
