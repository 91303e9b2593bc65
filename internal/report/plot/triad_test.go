package plot

import (
	"encoding/xml"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"testing"
)

// drawnArcs reads the arcs back from the arrowheads of a drawing.
func drawnArcs(t *testing.T, code string) (arcs []string) {
	var drawing struct {
		Lines []struct {
			Points string `xml:"points,attr"`
		} `xml:"g>polyline"`
	}
	if err := xml.Unmarshal([]byte(Triad(code)), &drawing); err != nil {
		t.Fatal(code, err)
	}
	nearest := func(x, y float64) rune {
		distances := make([]float64, len(corners))
		for i, c := range corners {
			distances[i] = math.Hypot(c.X-x, c.Y-y)
		}
		return 'a' + rune(slices.Index(distances, slices.Min(distances)))
	}
	for _, line := range drawing.Lines {
		var left, tip, right Point
		_, err := fmt.Sscanf(line.Points, "%f,%f %f,%f %f,%f",
			&left.X, &left.Y, &tip.X, &tip.Y, &right.X, &right.Y)
		if err == nil { // only an arrowhead has three points
			backX, backY := (left.X+right.X)/2-tip.X, (left.Y+right.Y)/2-tip.Y
			source, target := nearest(tip.X+4*backX, tip.Y+4*backY), nearest(tip.X, tip.Y)
			arcs = append(arcs, string([]rune{source, target}))
		}
	}
	slices.Sort(arcs)
	return arcs
}

func TestTriadsAreDrawnAsDocumented(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/statistics.md")
	if err != nil {
		t.Fatal(err)
	}
	tableRow := regexp.MustCompile(`\| (\d{3}[A-Z]?) \| (none|[abc→←↔, ]+) \|`)
	definitions := tableRow.FindAllStringSubmatch(string(manual), -1)
	if len(definitions) != 16 {
		t.Fatalf("the manual defines %d triads", len(definitions))
	}
	for _, definition := range definitions {
		var want []string
		signs := []rune(definition[2])
		for i, sign := range signs {
			if sign == '→' || sign == '↔' {
				want = append(want, string([]rune{signs[i-1], signs[i+1]}))
			}
			if sign == '←' || sign == '↔' {
				want = append(want, string([]rune{signs[i+1], signs[i-1]}))
			}
		}
		slices.Sort(want)
		if got := drawnArcs(t, definition[1]); !slices.Equal(got, want) {
			t.Errorf("%s is drawn with %v, want %v", definition[1], got, want)
		}
	}
}
