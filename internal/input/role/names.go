package role

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/table"
)

// chooseNames takes the column that names the rows best, and joins others to it if it does not tell them apart.
func (s *Selection) chooseNames() {
	usable := s.Filter(func(c *table.Column) bool { return s.isFree(c) && c != s.Unit && s.Distinct(c) > 0 && s.canName(c) })
	var (
		first *table.Column
		best  []int
	)
	for _, c := range usable {
		if merit := s.merit(c); slices.Compare(merit, best) > 0 {
			first, best = c, merit
		}
	}
	if first == nil {
		return
	}
	// In an exported data frame, the factors stand between the row numbers and the results.
	if measured := cmp.Or(s.Estimate, s.First); first.Label == "" && s.isCounter(first) && first.At+1 < measured.At {
		if next := s.Columns[first.At+1]; next.Role == heading.Unknown && next.Label != "" && slices.Contains(usable, next) {
			first = next
		}
	}
	s.Names = []*table.Column{first}
	rows, told := len(s.filled(first)), s.tells(s.Names)
	// A few units may share a name, as hospitals do.
	if repeats := rows - told; repeats <= 0 || 2*told > rows && (repeats < 2 || 5*repeats < rows) && !s.IsBlock(first) && !slices.ContainsFunc(usable, isParameter) {
		return
	}
	others := only(usable, func(c *table.Column) bool { return c != first && !s.isLong(c) })
	joined := s.join(first, others, rows)
	if told := s.tells(joined); told < rows {
		// A code is less to read, and row numbers are the last resort.
		for _, c := range others {
			if s.Distinct(c) >= rows && (c.Role == heading.Code || c.At == 0 && c.Fractions == 0 && (!s.isCounter(c) || told == 1)) {
				joined = []*table.Column{first, c}
				if 2*s.Distinct(first) <= rows && !first.Mentions("name") {
					joined = joined[1:]
				}
				break
			}
		}
	}
	if 10*s.tells(joined) < 9*rows {
		return
	}
	if s.Names = joined; len(joined) > 1 {
		s.remarks.Add("column %s repeats its names, so they are joined with others; if the table holds several measures or years, choose one with --where COLUMN=VALUE, or rank each with --by COLUMN", first)
	}
}

// merit prefers a column that tells the rows apart, then a short one, then a label that
// says "name", then text, then a code. It is nil for a column that is no name.
func (s *Selection) merit(c *table.Column) []int {
	distinct, kind := s.Distinct(c), 0
	isText := c.Texts > c.Values || c.Values == 0
	switch label := strings.ToLower(c.Label); {
	case label == "name":
		kind = 7
	case isText && slices.Contains([]string{"parent", "measure", "indicator", "series"}, c.Topic):
		kind = 3
	case c.Role == heading.Name && isText && strings.Contains(label, "name"):
		kind = 6
	case isText && (c.Role == heading.Name && c.IsExact() || c.Label == "" && c.At == 0):
		kind = 5
	case isText && c.Role == heading.Name:
		kind = 4
	case isText && c.Role != heading.Code && c.Role != heading.Aside && !c.Role.IsUncertainty() && c.Texts > 0:
		kind = 3
	case c.Role == heading.Name && c.Fractions == 0 || c.Role == heading.Code:
		kind = 2
	case c.At == 0 && (isText || s.IsIndex(c) && (c.Role == heading.Unknown || table.SameLabel(c.Label, "year"))):
		kind = 1
	default:
		return nil
	}
	// A column that mostly repeats itself, such as a state beside its schools, names groups.
	telling, short := 0, 1
	if kind == 7 || kind > 1 && distinct > 1 {
		telling = 1
		if kind == 7 || 2*distinct > len(s.filled(c)) && (kind > 2 || c.Role == heading.Name) {
			telling = 2
		}
	}
	switch {
	case kind < 6 && s.isLong(c):
		// It yields to a short column of text that does its work with the help of another.
		telling, short = min(telling, 1), 0
		if !slices.ContainsFunc(s.Columns, func(other *table.Column) bool {
			return other.Texts > other.Values && other.Role != heading.Code && s.Distinct(other) > 1 && !s.isLong(other)
		}) {
			short = 1
		}
	case c.Label == "" && s.isCounter(c) && isText:
		// cond.1 is a row number, and theta.1 a name that only a labelled column beats.
		telling, kind = 1, 1
	case kind == 1 && s.isCounter(c):
		telling = -1
	}
	return []int{telling, short, kind, distinct}
}

// join adds to first the columns that do most to tell the rows apart: parameters, then
// the labels before the estimate, then any that repeat as the levels of a factor do.
func (s *Selection) join(first *table.Column, others []*table.Column, rows int) []*table.Column {
	const longest = 6
	measured := cmp.Or(s.Estimate, s.First)
	isLabel := func(c *table.Column) bool {
		repeats := 2*s.Distinct(c) <= rows
		return c.Role != heading.Code && !c.Role.IsUncertainty() && !s.isCounter(c) && (c.Role != heading.Aside || c.Mentions("year", "time", "timeperiod", "date")) &&
			(c.Texts > c.Values || c.Role == heading.Name && c.Fractions == 0 || c.Role != heading.Estimate && c.Role != heading.Events && (repeats || s.Distinct(first) == 1 && c.Fractions == 0))
	}
	// Among equals, the one with fewer gaps, and then with fewer values.
	clutter := func(c *table.Column) []int { return []int{-len(s.filled(c)), s.Distinct(c)} }
	joined, told := []*table.Column{first}, s.Distinct(first)
	for _, among := range [][]*table.Column{
		only(others, isParameter),
		only(others, func(c *table.Column) bool { return c.At < measured.At && isLabel(c) }),
		only(others, func(c *table.Column) bool {
			return c.At > measured.At && isLabel(c) && c.Fractions == 0 && c.Role != heading.Size && 2*s.Distinct(c) <= rows
		}),
	} {
		among = among[:min(len(among), 50)]
		for told < rows && len(joined) < longest {
			var best *table.Column
			most := told
			for _, c := range among {
				if gain := s.tells(append(slices.Clip(joined), c)); gain > most || best != nil && gain == most && slices.Compare(clutter(c), clutter(best)) < 0 {
					best, most = c, gain
				}
			}
			if best == nil {
				break
			}
			joined, told = append(joined, best), most
		}
	}
	slices.SortFunc(joined[1:], func(a, b *table.Column) int { return a.At - b.At })
	return joined
}

// filled lists a column's cells in the sample that are not empty.
func (s *Selection) filled(c *table.Column) []string {
	return slices.DeleteFunc(s.Texts(c), func(text string) bool { return text == "" })
}

// tells counts the different names that columns give to the rows that the first of them names.
func (s *Selection) tells(columns []*table.Column) int {
	names := s.Texts(columns[0])
	for _, c := range columns[1:] {
		for k, part := range s.Texts(c) {
			if names[k] != "" {
				names[k] += "\x00" + part
			}
		}
	}
	slices.Sort(names)
	return len(slices.DeleteFunc(slices.Compact(names), func(name string) bool { return name == "" }))
}

// isParameter recognises the labels that benchmarks give to their settings: "Param: size", "params.size" and "(size)".
func isParameter(c *table.Column) bool {
	bracketed := strings.HasPrefix(c.Label, "(") && strings.HasSuffix(c.Label, ")") && !c.Percent
	return (bracketed || hasParameterPrefix(c)) && c.Role != heading.Estimate && !c.Role.IsUncertainty()
}

func hasParameterPrefix(c *table.Column) bool {
	end := strings.IndexAny(c.Label, ":._")
	return end > 0 && slices.Contains([]string{"param", "params", "parameter", "parameters"}, strings.ToLower(c.Label[:end]))
}

// canName rules out arrays, results in the form of text, and the letters that mark groups of like means.
func (s *Selection) canName(c *table.Column) bool {
	if table.SameLabel(c.Label, "name") {
		return true
	}
	texts := s.filled(c)
	all := func(test func(string) bool) bool {
		return len(texts) > 0 && !slices.ContainsFunc(texts, func(text string) bool { return !test(text) })
	}
	if all(isArray) {
		return false
	}
	measured := cmp.Or(s.Estimate, s.First)
	if c.At < measured.At {
		return !table.SameLabel(c.Label, ".group") || !all(isLetterGroup)
	}
	if c.Role != heading.Name && !isParameter(c) && 2*(c.Ratios+c.Measured) > len(texts) {
		return false
	}
	// Under the plain label "group", different letters are names if nothing else could be.
	marked := c.Mentions("letter", "letters", "cld", "groups", "grouping", "tukey") || strings.HasPrefix(c.Label, ".")
	shared := s.Distinct(c) < len(texts) || slices.ContainsFunc(texts, func(text string) bool { return len(text) > 1 && slices.Contains(texts, text[:1]) })
	named := slices.ContainsFunc(s.Columns[:measured.At], func(other *table.Column) bool { return other.Texts > other.Values && s.Distinct(other) >= len(texts) })
	return !all(isLetterGroup) || !marked && (!c.Mentions("group") || !shared && !named)
}

// isArray recognises a list or an object, as JSON and Python write them.
func isArray(text string) bool {
	ends := text[:1] + text[len(text)-1:]
	return ends == "[]" && (strings.Contains(text, ",") || len(text) == 2 || strings.ContainsAny(text[1:2], "[{\"' \n\r0123456789")) || ends == "{}"
}

// isLetterGroup recognises a, ab or 23: letters or digits in ascending order.
func isLetterGroup(text string) bool {
	marks := []rune(strings.NewReplacer(" ", "", ",", "").Replace(text))
	return slices.IsSorted(marks) && len(slices.Compact(slices.Clone(marks))) == len(marks) &&
		!slices.ContainsFunc(marks, func(r rune) bool { return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// isLong reports whether a column holds prose, addresses, hashes or time stamps, which tell rows apart but do not name them.
func (s *Selection) isLong(c *table.Column) bool {
	const longest = 80
	texts := s.Texts(c)
	long := 0
	for _, text := range texts {
		isStamp := len(text) >= 16 && text[4] == '-' && text[7] == '-' && text[13] == ':'
		isHash := len(text) >= 32 && strings.Trim(text, "0123456789abcdef-") == ""
		if utf8.RuneCountInString(text) > longest || strings.Contains(text, "://") || isStamp || isHash {
			long++
		}
	}
	return 2*long > len(texts)
}

// isCounter reports whether a column counts the rows from 0 or 1, perhaps after a prefix, as in cond.1.
func (s *Selection) isCounter(c *table.Column) bool {
	texts := s.Texts(c)
	return len(texts) > 1 && slices.ContainsFunc([]int{0, 1}, func(from int) bool {
		for k, text := range texts {
			if text[strings.LastIndexByte(text, '.')+1:] != strconv.Itoa(from+k) {
				return false
			}
		}
		return true
	})
}

// parentColumn finds a column of larger areas, one of which also names a row.
func (s *Selection) parentColumn() *table.Column {
	if len(s.Names) == 0 {
		return nil
	}
	names := s.Texts(s.Names[0])
	for _, c := range s.Columns {
		if c == s.Names[0] || c.Texts <= c.Values || c.At > cmp.Or(s.Estimate, s.First).At || 2*s.Distinct(c) > len(names) {
			continue
		}
		for k, parent := range s.Texts(c) {
			if parent != "" && parent == names[k] {
				return c
			}
		}
	}
	return nil
}
