package heading

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

func isPercent(word string) bool { return word == "%" || word == "percent" || word == "pct" }

// isIntervalWord recognises the words beside which a number is a confidence level.
func isIntervalWord(word string) bool {
	role, _ := lookUp(word)
	return role == Margin || role == Lower || role == Upper ||
		slices.Contains([]string{"confidence", "conf", "credible", "cl", "limit", "limits", "bound", "error", "level", "±"}, word)
}

func isIntervalName(word string) bool {
	return slices.Contains([]string{"ci", "cri", "hdi", "hpd", "lcl", "ucl", "lci", "uci"}, word)
}

// levelAt reads words[at] as a confidence level, and says how many words that takes.
func levelAt(words []string, at int) (level float64, length int) {
	level, err := strconv.ParseFloat(words[at], 64)
	if 0.8 <= level && level < 1 && (at+1 == len(words) || !isPercent(words[at+1])) {
		level = math.Round(level*1e8) / 1e6
	}
	if err != nil || !(50 <= level && level < 100) {
		return 0, 0
	}
	length = 1
	if at+1 < len(words) && isPercent(words[at+1]) {
		length++
	} else if !slices.Contains([]float64{68, 80, 90, 95}, level) && level < 99 && (level < 80 || !slices.ContainsFunc(words[max(at-1, 0):min(at+2, len(words))], isIntervalName)) {
		return 0, 0
	}
	before := at > 0 && isIntervalWord(words[at-1])
	if at+length == len(words) {
		if before {
			return level, length
		}
		return 0, 0
	}
	// "MOE 80 to 84 years" names no level.
	if isIntervalWord(words[at+length]) || before && length == 2 && words[at+length] != "of" {
		return level, length
	}
	return 0, 0
}

// cutLevel takes the confidence level out of a label's words.
func cutLevel(words []string) (float64, []string) {
	for at := range words {
		// In "error 95" and "level 90" nothing speaks of an interval.
		if level, length := levelAt(words, at); length > 0 && (speaksOfInterval(words) || length == 2 && slices.Contains(words, "error")) {
			return level, slices.Delete(words, at, at+length)
		}
	}
	return 0, words
}

func speaksOfInterval(words []string) bool {
	for at, word := range words {
		if role, _, _ := match(words[at:]); role == Margin || role == Lower || role == Upper || word == "confidence" || word == "±" {
			return true
		}
	}
	return false
}

// Levels lists the confidence levels that a title or a note states, in percent.
func Levels(prose string) []float64 {
	var levels []float64
	words := split(prose[:min(len(prose), 4*longestLabel)])
	for at := range words {
		level, length := levelAt(words, at)
		near := words[max(at-3, 0):min(at+length+3, len(words))]
		stated := slices.ContainsFunc(near, func(word string) bool {
			return slices.Contains([]string{"confidence", "ci", "credible", "moe", "margin", "margins"}, word)
		})
		if length == 2 && stated {
			levels = append(levels, level)
		}
	}
	return levels
}

// quantile reads the labels that name a limit by its tail: R's "2.5 %", Stan's
// "Q97.5" and statsmodels' "[0.025".
func quantile(words []string) (Role, float64) {
	switch strings.TrimLeft(strings.TrimSuffix(strings.Join(words, ""), "%"), "qx") {
	case "2.5", "0.025":
		return Lower, 95
	case "97.5", "0.975":
		return Upper, 95
	}
	switch strings.Join(words, "") {
	case "5%", "q5":
		return Lower, 90
	case "95%", "q95":
		return Upper, 90
	}
	return Unknown, 0
}
