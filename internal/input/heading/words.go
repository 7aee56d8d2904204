package heading

import (
	"slices"
	"strings"
	"unicode"
)

// split cuts a label into lower-case words, numbers and the signs % and ±. Words
// also end at a change of case, as in StdErr.
func split(label string) []string {
	var words []string
	runes := []rune(pointed(strings.ReplaceAll(label, "+/-", "±")))
	for at := 0; at < len(runes); {
		start, r := at, runes[at]
		at++
		switch {
		case unicode.IsLetter(r):
			for at < len(runes) && unicode.IsLetter(runes[at]) && (!unicode.IsUpper(runes[at]) || !unicode.IsLower(runes[at-1])) {
				at++
			}
		case unicode.IsDigit(r):
			for at < len(runes) && (unicode.IsDigit(runes[at]) || runes[at] == '.' && at+1 < len(runes) && unicode.IsDigit(runes[at+1])) {
				at++
			}
		case r != '%' && r != '±':
			continue
		}
		words = append(words, strings.ToLower(string(runes[start:at])))
	}
	return words
}

// pointed restores the decimal point of a level or a quantile, as in ci_99_8, q2_5 and 99,9%.
func pointed(label string) string {
	isDigit := func(at int) bool { return 0 <= at && at < len(label) && '0' <= label[at] && label[at] <= '9' }
	for at := 1; at < len(label); at++ {
		if label[at] != '_' && label[at] != ',' || !isDigit(at+1) || isDigit(at+2) {
			continue
		}
		start := at
		for isDigit(start - 1) {
			start--
		}
		if spelled := label[start:at] + "." + label[at+1:at+2]; strings.HasPrefix(spelled, "99.") || slices.Contains([]string{"0.5", "2.5", "95.0", "97.5"}, spelled) {
			label = label[:start] + spelled + label[at+2:]
		}
	}
	return label
}

// reach is where in a label a term keeps its meaning.
type reach uint8

const (
	anywhere reach = iota
	atAnEdge       // "rate_low", but not "Low income rate"
	alone          // "Margin", but not "Profit margin"
)

// lookUp gives the meaning of a term, whose words are joined with nothing between them.
func lookUp(term string) (Role, reach) {
	switch term {
	case "name", "names", "naam", "nom", "nombre", "nome", "label", "unit", "hospital", "facility", "provider", "clinic",
		"school", "college", "university", "institution", "country", "region", "state", "county", "city", "district",
		"area", "geo", "geography", "location", "entity", "model", "system", "team", "player", "group", "grp", "term", "item",
		"site", "center", "centre", "study", "treatment", "parameter", "variable", "economy", "land", "pays", "país":
		return Name, anywhere
	case "id", "code", "fips", "geoid", "ccn", "index", "key", "rownames", "unnamed":
		return Code, anywhere
	case "estimate", "estimates", "est", "mean", "means", "average", "avg", "score", "scores", "rate", "value", "effect",
		"coef", "coefficient", "beta", "emmean", "lsmean", "rating", "elo", "accuracy", "acc", "proportion", "prevalence",
		"ratio", "median", "mittelwert", "schätzwert", "schätzung", "wert", "moyenne", "estimation", "valeur", "media",
		"valor", "gemiddelde", "schatting", "rawvalue", "condval":
		return Estimate, anywhere
	case "y", "yi", "b", "mu", "theta", "or", "hr", "rr", "smr", "result", "percent", "percentage", "pct", "share":
		return Estimate, alone
	case "se", "sem", "sei", "stderr", "stderror", "sterr", "sterror", "serr", "standarderror", "standarderrors", "standarderr",
		"semean", "bse", "esterror", "standardfehler", "stdfehler", "erreurtype", "erreurstandard", "errorestándar", "errorestandar",
		"errortípico", "erropadrão", "errorestandard", "standaardfout":
		return SE, anywhere
	case "sigma", "σ":
		return SE, atAnEdge
	case "rse", "relativestandarderror", "relativese", "relse", "relativestderr", "relativestderror", "relstderr":
		return RelativeSE, anywhere
	case "sd", "stdev", "stddev", "stddeviation", "standarddeviation", "standarddev", "standardabweichung", "écarttype", "condsd":
		return SD, anywhere
	case "std":
		return SD, atAnEdge
	case "vi", "samplingvariance", "errorvariance", "samplingvar":
		return SamplingVariance, atAnEdge
	case "variance", "var", "varianz":
		return Variance, atAnEdge
	case "moe", "marginoferror", "marginsoferror", "errormargin", "halfwidth", "ci", "confidenceinterval",
		"confidenceintervals", "confint", "confinterval", "confidencelimit", "confidencelimits", "credibleinterval", "cri", "ki", "hdi", "hpd":
		return Margin, anywhere
	case "margin", "interval":
		return Margin, alone
	case "lcl", "lci", "lowerbound", "lowerlimit", "lowerci", "lowercl", "lowci", "cilow", "cilower", "cilo", "cil", "conflow",
		"lowerconfidence", "lowconfidence", "lowerwhisker", "untergrenze":
		return Lower, anywhere
	case "ucl", "uci", "upperbound", "upperlimit", "upperci", "uppercl", "highci", "cihigh", "ciupper", "cihi", "ciu", "confhigh",
		"upperconfidence", "highconfidence", "upperwhisker", "obergrenze":
		return Upper, anywhere
	case "lower", "low", "lo", "lwr", "lb", "ll":
		return Lower, atAnEdge
	case "upper", "high", "higher", "hi", "upr", "ub", "ul":
		return Upper, atAnEdge
	case "events", "event", "successes", "success", "deaths", "cases", "numerator", "wins", "correct", "hits", "passed", "solved":
		return Events, anywhere
	case "n", "count", "samplesize", "nobs", "observations", "trials", "denominator", "attempts", "patients", "respondents":
		return Size, anywhere
	case "total", "size", "sample", "samples", "obs", "population", "games", "admissions", "students", "questions":
		return Size, alone
	case "rank", "ranking", "pvalue", "pval", "tvalue", "zvalue", "statistic", "annotation", "footnote", "flag", "mcse":
		return Aside, anywhere
	case "year", "time", "timeperiod", "date", "df", "p", "t", "z", "votes":
		return Aside, alone
	}
	return Unknown, anywhere
}

// isFiller recognises words that say nothing of what was measured.
func isFiller(word string) bool {
	switch word {
	case "%", "±", "of", "the", "for", "in", "pp", "number", "no", "num", "confidence", "conf", "level", "limit", "bound", "cl", "point", "points":
		return true
	}
	return false
}

// longestTerm is the most words that one term has.
const longestTerm = 4

// match finds the longest term that starts words, and gives its length in words.
func match(words []string) (role Role, where reach, length int) {
	for length = min(len(words), longestTerm); length > 0; length-- {
		// The S of "Mean S.E." makes no plural.
		if length > 1 && words[length-1] == "s" {
			continue
		}
		if role, where = lookUp(strings.Join(words[:length], "")); role != Unknown {
			break
		}
	}
	return role, where, length
}

// IsPhrase reports whether a label of several words is one known term, such as
// "Std. Error" or "Hospital name".
func IsPhrase(label string) bool {
	words := split(label)
	role, _, length := match(words)
	return length > 1 && length == len(words) || role == Name && len(words) == 2 && words[1] == "name"
}
