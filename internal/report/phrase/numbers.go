// Package phrase puts a summary into the words and numbers that the report and
// the terminal share.
package phrase

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/nullswarm/nullswarm/internal/summary"
)

// Undefined stands for a number that has no value.
const Undefined = "undefined"

// Count writes a number of things, such as "1,000 samples".
func Count[N int | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return humanize.Comma(int64(n)) + " " + noun
}

// List joins items with commas and a last "and".
func List(items []string) string {
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}

// Fixed writes a number to so many decimals, or to four digits where that would be unwieldy.
func Fixed(n summary.Number, decimals int) string {
	if !n.Defined() {
		return Undefined
	}
	size := math.Abs(float64(n))
	text := strconv.FormatFloat(size, 'g', 4, 64)
	if size < 1<<53 && decimals <= 8 {
		whole, fraction, _ := strings.Cut(strconv.FormatFloat(size, 'f', decimals, 64), ".")
		units, _ := strconv.ParseInt(whole, 10, 64) // it is below 2^53
		text = strings.TrimSuffix(humanize.Comma(units)+"."+fraction, ".")
	}
	if n < 0 && strings.ContainsAny(text, "123456789") {
		return "−" + text
	}
	return text
}

// Z writes a z-score with its sign.
func Z(z summary.Number) string {
	size := math.Abs(float64(z))
	text := Fixed(z, 1)
	if size >= 1e5 && z.Defined() {
		text = strings.Replace(fmt.Sprintf("%.0e", z), "-", "−", 1)
	} else if size >= 100 {
		text = Fixed(z, 0)
	}
	if z.Defined() && z >= 0.05 {
		return "+" + text
	}
	return text
}

// P writes a probability to two digits, or three where two would hide on which side of the level it is.
func P(p summary.Number) string {
	switch {
	case !p.Defined():
		return Undefined
	case math.Abs(float64(p)-summary.Level) < 0.001:
		return fmt.Sprintf("%.3g", p)
	}
	return fmt.Sprintf("%.2g", p)
}

// Percent writes a share.
func Percent(share summary.Number) string {
	if !share.Defined() {
		return Undefined
	}
	return fmt.Sprintf("%.3g%%", 100*share)
}

// Values are a statistic's numbers, to the precision that its spread warrants.
type Values struct{ Observed, Mean, SD string }

// decimalsOf gives the standard deviation two digits, or without one the observed value three.
func decimalsOf(s *summary.Statistic) int {
	digits, size := 2, float64(s.SD)
	if !(size > 0) {
		digits, size = 3, math.Abs(float64(s.Observed))
		if !(size > 0) || s.Plot.Column.Count {
			return 0
		}
	}
	return max(digits-1-int(math.Floor(math.Log10(min(size, math.MaxFloat64)))), 0)
}

// ValuesOf writes every digit of a count, however large.
func ValuesOf(s *summary.Statistic) Values {
	decimals, column := decimalsOf(s), &s.Plot.Column
	v := Values{Fixed(s.Observed, decimals), Fixed(s.Mean, decimals), Fixed(s.SD, decimals)}
	if column.Observed == math.Trunc(column.Observed) {
		v.Observed = Fixed(s.Observed, 0)
	}
	if base, ok := new(big.Int).SetString(column.Base, 10); ok {
		whole := func(offset float64) string {
			if !summary.Number(offset).Defined() {
				return Undefined
			}
			sum, _ := big.NewFloat(math.Round(offset)).Int(nil)
			return humanize.BigComma(sum.Add(sum, base))
		}
		v.Observed, v.Mean = whole(column.Observed), whole(s.Plot.Mean)
	}
	return v
}

// Brief returns the observed value and the null mean ± SD for a narrow place. A
// long count is rounded, and the mean is then told by its distance from it.
func Brief(s *summary.Statistic) (observed, expected string) {
	const longCount = 1e9
	v := ValuesOf(s)
	if gap := s.Plot.Mean - s.Plot.Column.Observed; s.Observed >= longCount && s.Mean.Defined() {
		sign := "+"
		if gap < 0 {
			sign = "−"
		}
		v.Observed, v.Mean = fmt.Sprintf("%.4g", s.Observed), "obs. "+sign+" "+Fixed(summary.Number(math.Abs(gap)), decimalsOf(s))
	}
	if !s.SD.Defined() {
		return v.Observed, v.Mean
	}
	return v.Observed, v.Mean + " ± " + v.SD
}
