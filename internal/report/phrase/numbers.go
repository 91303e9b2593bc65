// Package phrase formats the numbers, findings and verdicts of a summary, so that the report and
// the terminal show them in the same way.
package phrase

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/nullswarm/nullswarm/internal/summary"
)

// Undefined is the text for a number that has no value.
const Undefined = "undefined"

// Count formats a number of things, such as "1,000 samples".
func Count[N int | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return humanize.Comma(int64(n)) + " " + noun
}

// Fixed formats n with the given number of decimals. If |n| is 2^53 or more, or there would be
// more than 8 decimals, it uses four significant digits instead.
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

// Z formats a z-score with its sign.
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

// P formats a probability with two significant digits. Close to summary.Level it uses three, to
// show on which side of the level p lies.
func P(p summary.Number) string {
	switch {
	case !p.Defined():
		return Undefined
	case math.Abs(float64(p)-summary.FDRLevel) < 0.001:
		return fmt.Sprintf("%.3g", p)
	}
	return fmt.Sprintf("%.2g", p)
}

// ESS formats an effective sample size, rounded down as in the verdicts.
func ESS(n summary.Number) string { return Fixed(summary.Number(math.Floor(float64(n))), 0) }

// Percent formats a share between 0 and 1 as a percentage.
func Percent(share summary.Number) string {
	if !share.Defined() {
		return Undefined
	}
	return fmt.Sprintf("%.3g%%", 100*share)
}

// Values are a statistic's numbers, to the precision that its spread warrants.
type Values struct{ Observed, Mean, SD string }

// decimalPlaces returns the number of decimals that shows two significant digits of the standard
// deviation. If that is zero or undefined, it shows three digits of the value, or a whole count.
func decimalPlaces(s *summary.Statistic) int {
	digits, size := 2, float64(s.SD)
	if !(size > 0) {
		digits, size = 3, math.Abs(float64(cmp.Or(s.Observed, s.Mean)))
		if !(size > 0) || s.Plot.Column.Count {
			return 0
		}
	}
	return max(digits-1-int(math.Floor(math.Log10(min(size, math.MaxFloat64)))), 0)
}

// ValuesOf formats a statistic's numbers. It keeps every digit of a count, however large.
func ValuesOf(s *summary.Statistic) Values {
	decimals := decimalPlaces(s)
	column := &s.Plot.Column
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

// Brief formats the observed value and the null mean ± SD for a narrow column. It rounds large
// numbers. If the mean would then look like the observed value, it is shown as a difference from
// that value, such as "obs. − 13,092".
func Brief(s *summary.Statistic) (observed, expected string) {
	const longValue, longSpread = 1e9, 1e6
	short := func(n, long summary.Number, digits int, whole string) string {
		if n.Defined() && max(n, -n) >= long {
			return strings.Replace(fmt.Sprintf("%.*g", digits, n), "-", "−", 1)
		}
		return whole
	}
	v := ValuesOf(s)
	observed = short(s.Observed, longValue, 4, v.Observed)
	expected = short(s.Mean, longValue, 4, v.Mean)
	gap, sign := summary.Number(s.Plot.Mean-s.Plot.Column.Observed), "+"
	if gap < 0 {
		gap, sign = -gap, "−"
	}
	if s.Observed >= longValue && gap < s.Observed/100 {
		expected = "obs. " + sign + " " + short(gap, longSpread, 3, Fixed(gap, decimalPlaces(s)))
	}
	if s.SD.Defined() {
		expected += " ± " + short(s.SD, longSpread, 2, v.SD)
	}
	return observed, expected
}
