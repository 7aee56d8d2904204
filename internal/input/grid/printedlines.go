package grid

import (
	"regexp"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/rankspan/rankspan/internal/input/number"
)

// line is a line of a console log that is not blank.
type line struct {
	number  int
	text    string
	gap     bool // a blank line comes before it
	words   []word
	numbers int
	barred  bool // a bar stands between its words
}

// word is a run of characters, and the columns of the screen that it fills.
type word struct {
	text       string
	start, end int
	isNumber   bool
}

// screen measures as a terminal outside East Asia does, whatever the user's locale.
var screen = runewidth.Condition{StrictEmojiNeutral: true}

const (
	bars      = "|│┆┃║"
	ruleMarks = "-=+|_─━═╌┄│┆┃║┌┐└┘├┤┬┴┼╞╡╪╭╮╰╯┏┓┡┩┳╇ "
)

// longestLine is far beyond the width of a console.
const longestLine = 2000

// splitLines gives nothing for a text whose columns cannot be lined up.
func splitLines(text string) (lines []line) {
	if !strings.Contains(text, " ") {
		return nil
	}
	text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	count, gap := 0, false
	for raw := range strings.SplitSeq(text, "\n") {
		count++
		// knitr and reprex mark each line of output.
		if raw == "##" || raw == "#>" || hasAnyPrefix(raw, "## ", "#> ") {
			raw = raw[2:]
		}
		if trim(raw) == "" {
			gap = true
			continue
		}
		l := line{number: count, text: trim(raw), gap: gap}
		if len(raw) <= longestLine && !strings.Contains(raw, "\t") {
			l.split(raw)
		}
		lines, gap = append(lines, l), false
	}
	return lines
}

func (l *line) split(raw string) {
	column, from, start := 0, -1, 0
	for at, r := range raw + " " {
		switch {
		case r != ' ' && from < 0:
			from, start = at, column
		case r == ' ' && from >= 0:
			w := word{text: raw[from:at], start: start, end: column}
			if w.isNumber = strings.ContainsAny(w.text, "0123456789") && number.Parse(w.text).Status == number.Valid; w.isNumber {
				l.numbers++
			}
			l.barred = l.barred || w.isBar()
			l.words, from = append(l.words, w), -1
		}
		column += screen.RuneWidth(r)
	}
}

func (w word) isBar() bool { return len(w.text) <= len("│") && strings.Trim(w.text, bars) == "" }

// isRule also recognises an empty row between bars.
func (l line) isRule() bool { return strings.Trim(l.text, ruleMarks) == "" }

// isHeader allows numbers only in percent, as in "2.5 %" and "[95% conf. interval]".
func (l line) isHeader() bool {
	for k, w := range l.words {
		percent := strings.HasSuffix(w.text, "%") || k+1 < len(l.words) && l.words[k+1].text == "%"
		// Commas, semicolons and quotation marks are those of a delimited file.
		if w.isNumber && !percent || strings.ContainsAny(w.text, `,;"`) {
			return false
		}
	}
	// A lone label is a title, unless it stands over the last column of a wrapped table.
	return len(l.words) > 1 || l.words[0].start > 1
}

// typeWord matches the types that tibbles, data.table, polars and DuckDB print below their labels.
var typeWord = regexp.MustCompile(`^(<[\w+\[\]:]+>|str|cat|enum|bool|date|[fiu](8|16|32|64)|varchar|double|float|boolean|u?int(8|16|32|64|128)|(decimal|datetime|list)\S*)$`)

func (l line) isTypes() bool {
	return len(l.words) > 1 && !slices.ContainsFunc(l.words, func(w word) bool { return !w.isBar() && (w.text == "<NA>" || !typeWord.MatchString(w.text)) })
}

// isEllipsis recognises a line that stands for rows.
func (l line) isEllipsis() bool {
	return !slices.ContainsFunc(l.words, func(w word) bool { return !w.isBar() && !isDots(w.text) }) &&
		slices.ContainsFunc(l.words, func(w word) bool { return isDots(w.text) })
}

// isRemark recognises a line such as "Residual standard error: 5.4 on 65 degrees of freedom".
func (l line) isRemark() bool {
	label, _, found := strings.Cut(l.text, ": ")
	return found && !strings.ContainsAny(label, "0123456789") && !strings.HasSuffix(label, " ")
}

// stubHeading is the text of a line such as "region |", which heads the rows below it.
func (l line) stubHeading() string {
	if at := slices.IndexFunc(l.words, word.isBar); at > 0 && at == len(l.words)-1 {
		return trim(strings.TrimRight(l.text, bars))
	}
	return ""
}

// linesUp reports whether a line has a number, or a mark for a missing one, in the
// place of the last number of another.
func (l line) linesUp(other line) bool {
	for _, last := range slices.Backward(other.words) {
		if last.isNumber {
			return slices.ContainsFunc(l.words, func(w word) bool {
				return w.start < last.end && last.start < w.end && number.Parse(w.text).Status != number.Text
			})
		}
	}
	return false
}

// cutPrintout reads the table whose header is the first line, and counts its lines.
// If there is none, it counts the lines that it tried.
func cutPrintout(lines []line) (*printout, int) {
	p, at := &printout{}, 1
	for at < len(lines) && at < 5 && (lines[at].isRule() || lines[at].isTypes()) {
		p.marked, at = p.marked || lines[at].isTypes(), at+1
	}
	if len(lines[0].words) == 0 || !p.marked && !lines[0].isHeader() || lines[0].isRule() {
		return nil, 0
	}
	var body []line
	heading, broken, end := "", false, at
scan:
	for ; at < len(lines); at++ {
		l := lines[at]
		broken = broken || l.gap
		switch last := len(body) - 1; {
		case last >= 0 && l.isEllipsis() && !broken && (!l.isRule() || p.marked && !l.barred):
		case l.isRule():
			if broken = last >= 0; l.barred {
				heading = ""
			}
			continue
		case l.stubHeading() != "" && lines[0].barred:
			heading, p.marked, broken = l.stubHeading(), true, false
			continue
		case hasAnyPrefix(l.text, "# ", "[ "), last < 0 && (broken || l.numbers == 0 && !p.marked):
			break scan
		case last >= 0 && (broken || l.numbers == 0) && !l.linesUp(body[0]) && !l.linesUp(body[last]):
			break scan
		case broken && (l.numbers < min(2, body[0].numbers) || l.isRemark()):
			break scan
		}
		body, p.headings, broken, end = append(body, l), append(p.headings, heading), false, at+1
	}
	if len(body) == 0 || !p.cut(lines[0], body) {
		return nil, len(body)
	}
	p.first = body[0]
	return p, end
}
