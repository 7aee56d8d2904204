package heading

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Quantile is a label that may name a quantile, such as p2.5, rating_q975 or hdi_3%.
// Only a partner for the other tail shows that it does: Q1 is also a quarter.
type Quantile struct {
	Rest     Heading   // of the label without the quantile
	Key      string    // those words, which its partner has too
	Shares   []float64 // what the number may mean, in percent
	Interval bool      // the label also speaks of an interval
}

// ParseQuantile reads a label as a quantile.
func ParseQuantile(label string) (q Quantile, ok bool) {
	if len(label) > longestLabel {
		return q, false
	}
	words := split(label)
	isMark := func(at int) bool {
		if at < 0 || at >= len(words) {
			return false
		}
		return isIntervalWord(words[at]) || slices.Contains(quantileWords, words[at])
	}
	for at, word := range slices.Backward(words) {
		if q.Shares = shares(word); q.Shares == nil || !isMark(at-1) && !isMark(at+1) {
			continue
		}
		first, end := at, at+1
		for isMark(first - 1) {
			first--
		}
		for isMark(end) {
			end++
		}
		q.Interval = slices.ContainsFunc(words[first:end], isIntervalWord)
		q.Key = strings.Join(slices.Concat(words[:first], words[end:]), " ")
		q.Rest = Parse(q.Key)
		return q, true
	}
	return q, false
}

var quantileWords = []string{"%", "p", "q", "x", "th", "st", "rd", "pct", "pctl", "perc", "percentile", "quant", "quantile"}

// shares reads 2.5, 025, 975 and 0.025. The 0.5 of p0.5 may be either a share or a percentage.
func shares(word string) []float64 {
	x, err := strconv.ParseFloat(word, 64)
	switch {
	case err != nil || !unicode.IsDigit(rune(word[0])) || len(word) > 6 || x == 0:
		return nil
	case strings.HasPrefix(word, "0."):
		return []float64{100 * x, x}
	case !strings.Contains(word, ".") && (word[0] == '0' || len(word) > 2):
		return []float64{100 * x / math.Pow10(len(word))}
	}
	return []float64{x}
}

// Level is the confidence level, in percent, of the interval from q to upper, or 0 if they are no pair.
func (q Quantile) Level(upper Quantile) float64 {
	for _, low := range q.Shares {
		for _, high := range upper.Shares {
			if q.Key == upper.Key && low < high && math.Abs(low+high-100) < 1e-9 {
				return math.Round((high-low)*1e6) / 1e6
			}
		}
	}
	return 0
}

// Side finds a word for a limit anywhere in a label, as in "Lower mortality estimate",
// and gives the label's other words. Only a partner for the other side shows that it is a limit.
func Side(label string) (role Role, rest string) {
	if len(label) > longestLabel {
		return Unknown, ""
	}
	words := split(label)
	for at, word := range words {
		if role, _ := lookUp(word); (role == Lower || role == Upper) && word != "low" && word != "high" {
			return role, strings.Join(slices.Delete(words, at, at+1), " ")
		}
	}
	return Unknown, ""
}
