package matches

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/number"
	"github.com/rankspan/rankspan/internal/input/observed"
	"github.com/rankspan/rankspan/internal/input/table"
	"github.com/rankspan/rankspan/internal/method/data/reduce"
)

// notation is a way to read the winner's cell, and the outcomes that it has given.
type notation struct {
	read     func(cell, first, second string) (reduce.Outcome, bool)
	says     string // for a note, or "" if it needs none
	outcomes []reduce.Outcome
}

// winners reads a column of winners. One notation must fit all its cells, since a cell
// alone can mislead: "A" may be a side, or the name of a unit on the other side.
type winners struct {
	column    *table.Column
	sides     [2]*table.Column
	notations []*notation // that fit the rows so far, the likeliest first
	missing   int
}

// verdict is what a notation makes of one cell.
type verdict struct {
	outcome reduce.Outcome
	ok      bool
}

func newWinners(c *table.Column, sides [2]*table.Column) *winners {
	w := &winners{column: c, sides: sides}
	subject, speaksOfSide := sideThatWins(c.Label, sides)
	// A winner of 1 could be the first side, or the second as counted from 0.
	numeric := speaksOfSide || !slices.Contains(observed.Words(c.Label), "winner")
	reversed := isReversed(sides)
	if reversed && !speaksOfSide {
		subject = 1
	}
	ties := remembered(func(cell string) verdict { return verdict{reduce.Tie, isTie(cell)} })
	w.notations = []*notation{
		{read: func(cell, first, second string) (reduce.Outcome, bool) {
			if cell == first || cell == second {
				return verdict{reduce.FirstWins, true}.turned(cell != first).outcome, true
			}
			if outcome, ok := ties(cell, "", ""); ok {
				return outcome, true
			}
			isFirst, isSecond := isAlike(cell, first), isAlike(cell, second)
			return verdict{reduce.FirstWins, true}.turned(isSecond).outcome, isFirst != isSecond
		}},
		{read: remembered(func(cell string) verdict { return w.bySide(cell, reversed) })},
		{read: remembered(func(cell string) verdict { return byPoints(cell, numeric).turned(subject == 1) }),
			says: fmt.Sprintf("column %s is read as the result for the unit in column %s", c, sides[subject])},
		{read: remembered(func(cell string) verdict { return byScoreLine(cell).turned(reversed) }),
			says: fmt.Sprintf("column %s is read as two scores, of which the first is that of the unit in column %s", c, sides[subject])},
	}
	if speaksOfSide {
		w.notations = w.notations[2:3]
	}
	return w
}

// remembered serves a notation that needs only the cell, of which a file has few.
func remembered(read func(cell string) verdict) func(cell, first, second string) (reduce.Outcome, bool) {
	const most = 1000
	known := map[string]verdict{}
	return func(cell, _, _ string) (reduce.Outcome, bool) {
		v, seen := known[cell]
		if !seen {
			if v = read(cell); len(known) < most {
				known[cell] = v
			}
		}
		return v.outcome, v.ok
	}
}

// turned is the verdict with the sides exchanged, if they are.
func (v verdict) turned(exchanged bool) verdict {
	if exchanged && v.outcome != reduce.Tie {
		v.outcome = reduce.FirstWins + reduce.SecondWins - v.outcome
	}
	return v
}

func isAlike(a, b string) bool {
	return strings.EqualFold(observed.Canonical(a), observed.Canonical(b))
}

func isTie(cell string) bool {
	words := observed.Words(cell)
	return len(words) > 0 && slices.Contains([]string{"tie", "tied", "draw", "drawn", "both", "bothbad", "neither", "equal", "same"}, words[0]) && len(words) <= 3 &&
		!slices.ContainsFunc(words[1:], func(word string) bool {
			return !slices.Contains([]string{"both", "bothbad", "bad", "good", "are"}, word)
		})
}

// bySide reads the label of a side's column, or a word for a side: home, model_a, "left wins".
func (w *winners) bySide(cell string, reversed bool) verdict {
	for side, c := range w.sides {
		if table.SameLabel(cell, c.Label) {
			return verdict{reduce.FirstWins, true}.turned(side == 1)
		}
	}
	words := slices.DeleteFunc(observed.Words(cell), func(word string) bool {
		return slices.Contains([]string{"win", "wins", "won", "is", "better", "vote", "response"}, word) || slices.Contains(unitStems, word)
	})
	if len(words) != 1 || strings.HasPrefix(cell, "-") {
		return verdict{reduce.Tie, isTie(cell)}
	}
	// The sides' own words come first: beside home and away, A is away.
	candidates := slices.Clone(sideWords[:])
	if pairs := pairsOf(w.sides[:]); len(pairs) > 0 {
		own := pairs[0].words
		candidates = slices.Insert(candidates, 0, own, [2]string{own[0][:1], own[1][:1]})
	}
	for k, both := range candidates {
		isOwn := k < len(candidates)-len(sideWords)
		isVague := both[0] == "0" || both[0] == "x" || both[0] == "h" || (pair{words: both}).isDecided()
		if side := slices.Index(both[:], words[0]); side >= 0 && (isOwn || !isVague) {
			return verdict{reduce.FirstWins, true}.turned((side == 1) != reversed)
		}
	}
	return verdict{reduce.Tie, isTie(cell) || words[0] == "d" || words[0] == "x"}
}

// byPoints reads how one side did: win, loss, true, false, or 1, 0 and 0.5.
func byPoints(cell string, numeric bool) verdict {
	value, ok := observed.Truth(cell)
	switch strings.ToLower(cell) {
	case "w", "win", "won":
		value, ok = 1, true
	case "l", "loss", "lose", "lost":
		value, ok = 0, true
	case "d", "½", "1/2":
		value, ok = 0.5, true
	case "t": // true, or a tie
		ok = false
	default:
		if parsed := number.Parse(cell); parsed.HasValue {
			value = parsed.Value.Under(number.Point)
			ok = numeric && parsed.Spread == number.NoSpread && (value == 0 || value == 0.5 || value == 1)
		} else if isTie(cell) {
			value, ok = 0.5, true
		} else {
			ok = ok && numeric
		}
	}
	return verdict{byScores(value, 0.5), ok}
}

// byScoreLine reads 2-1, 2:1 and the 1/2-1/2 of chess.
func byScoreLine(cell string) verdict {
	cell = strings.NewReplacer("1/2", "0.5", "½", "0.5", "–", "-", ":", "-", " ", "").Replace(cell)
	left, right, _ := strings.Cut(cell, "-")
	first, firstErr := strconv.ParseFloat(left, 64)
	second, secondErr := strconv.ParseFloat(right, 64)
	return verdict{byScores(first, second), firstErr == nil && secondErr == nil && first >= 0 && second >= 0}
}

// take keeps the notations that can read a row's cell. If none can, the row is an aside.
func (w *winners) take(row *table.Row, first, second string) *table.Aside {
	cell := strings.TrimSpace(row.Cell(w.column).Text)
	fitting := w.notations[:0]
	for _, notation := range w.notations {
		if outcome, ok := notation.read(cell, first, second); ok {
			notation.outcomes, fitting = append(notation.outcomes, outcome), append(fitting, notation)
		}
	}
	if len(fitting) > 0 {
		w.notations = fitting
		return nil
	}
	if number.Parse(cell).Status == number.Missing && (len(cell) != 1 || cell[0] < 'A') {
		w.missing++
		return &table.Aside{Reason: (&table.Series{Column: w.column}).Explain(number.Missing, cell), Stated: true}
	}
	return &table.Aside{Stated: true, Fault: fmt.Errorf("row %d, column %s: %s does not say who won between %s and %s; write the winner's name, its side or \"tie\", in one way throughout",
		row.Number, w.column, note.Quote(cell), note.Quote(first), note.Quote(second))}
}

// settle gives the outcomes under the likeliest notation that fits all rows.
func (w *winners) settle(n *note.Notes) []reduce.Outcome {
	chosen := w.notations[0]
	if chosen.says != "" {
		n.Add("%s", chosen.says)
	}
	if len(w.notations) > 1 && !slices.Equal(chosen.outcomes, w.notations[1].outcomes) {
		n.Warn("column %s is read as the winners' names, although it could also name their sides", w.column)
	}
	if w.missing > 0 {
		n.Warn("a match with no winner is taken as not played; if it was drawn, write \"tie\"")
	}
	return chosen.outcomes
}
