package scores

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rankspan/rankspan/internal/input/grid"
	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/number"
	"github.com/rankspan/rankspan/internal/input/observed"
	"github.com/rankspan/rankspan/internal/input/table"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data/reduce"
)

// wide is a matrix of scores. Its rows are labelled by the columns in stub.
type wide struct {
	*observed.Roles
	flags         Kind
	stub          []*table.Column
	scored, other []*table.Column
}

// traitLabels are those of numbers that describe a row, and are no scores.
var traitLabels = observed.NewVocabulary("id index no rank ranking position year date params parameters paramsb size cost price unnamed0")

// isWideHeader recognises a header whose labels are numbers, by its corner or
// because they count the columns.
func isWideHeader(cells []grid.Cell) bool {
	const fewest = 3
	if labels := cells[1:]; len(labels) >= fewest && isCounting(len(labels), func(k int) string { return labels[k].Text }) {
		return true
	}
	corner := cells[0].Text
	h := heading.Parse(corner)
	isRole := h.Topic == "" && (h.Role == heading.Name || h.Role == heading.Code)
	return corner == "" || !strings.ContainsAny(corner, "0123456789") && (observed.Units.Has(corner) || isItemLabel(corner) || isRole)
}

func chooseWide(k Kind, r *observed.Roles) (table.Reading, error) {
	r.Flag("ignore", k.Ignore...)
	w := &wide{Roles: r, flags: k}
	isCorner := func(c *table.Column) bool {
		return c.At == 0 && (r.IsText(c) || r.Labelled && c.Label == "" || countsRows(r.Table, c))
	}
	describes := func(c *table.Column) bool { return isItemLabel(c.Label) || repeatLabels.Has(c.Label) }
	if k.Wide == UnitsInRows {
		r.GuessName(func(*table.Column) bool { return false })
		r.Guess("name", isCorner, func(c *table.Column) bool { return c.Role == heading.Code && c.IsExact() })
		r.Need("name")
		w.stub = r.Of("name")
	} else {
		r.GuessCluster(k.Cluster)
		if len(r.Of("item")) == 0 {
			// Rows that agree in all that describes them are repeats of one item.
			for _, c := range r.Filter(func(c *table.Column) bool {
				return r.IsFree(c) && !repeatLabels.Has(c.Label) && (isCorner(c) && c.Label != "" || isItemLabel(c.Label))
			}) {
				r.Give("item", c)
			}
			r.Guess("item", isCorner)
		}
		w.stub = r.Of("item")
	}
	if r.Err != nil {
		return nil, r.Err
	}
	for _, c := range r.Filter(r.IsFree) {
		switch isEmpty := !r.IsText(c) && !r.IsValued(c); {
		case isEmpty && c.Label == "":
		case r.IsText(c) && c.Values == 0, isCorner(c), traitLabels.Has(c.Label), describes(c) && k.Wide == UnitsInColumns:
			w.other = append(w.other, c)
		default:
			w.scored, c.Hint = append(w.scored, c), "scores"
		}
	}
	if len(w.scored) == 0 {
		return nil, fmt.Errorf("found no columns of scores; %s", r.Listing())
	}
	return w, nil
}

// countsRows reports whether a column numbers more rows than scores would by chance.
func countsRows(t *table.Table, c *table.Column) bool {
	const fewest = 8
	texts := t.Texts(c)
	return len(texts) >= fewest && isCounting(len(texts), func(k int) string { return texts[k] })
}

// isCounting reports whether some texts count up from 0 or from 1.
func isCounting(count int, text func(k int) string) bool {
	from := 0
	if text(0) == "1" {
		from = 1
	}
	for k := range count {
		if text(k) != strconv.Itoa(from+k) {
			return false
		}
	}
	return true
}

func (w *wide) Read(n *note.Notes) (job.Table, error) {
	observed.Describe(n, slices.DeleteFunc(slices.Clone(w.Chosen), func(u table.Use) bool { return u.Role == "ignore" }))
	n.Add("scores from %s, %s to %s; --ignore COLUMN leaves one out", note.Plural(len(w.scored), "column"), w.scored[0], w.scored[len(w.scored)-1])
	if len(w.other) > 0 {
		n.Add("not read as scores: %s", table.Numbered(w.other))
	}
	g, err := w.newWalk()
	if err == nil {
		err = g.walk.Each(g.take)
	}
	if err != nil {
		return job.Table{}, err
	}
	if g.walk.Report(n); len(g.scores) == 0 {
		return job.Table{}, g.walk.Empty()
	}
	if err := w.flags.settle(w.Table, n, g.columns...); err != nil {
		return job.Table{}, err
	}
	next := make([]int, len(g.columns))
	for k, from := range g.origins {
		g.scores[k].Value = g.columns[from].Numbers[next[from]].Value
		next[from]++
	}
	for _, s := range g.walk.Skipped {
		if w.flags.Wide == UnitsInRows && s.Name != "" {
			g.units.Place(s.Name, s.Row)
		}
	}
	if g.dropSummaries(n); w.flags.isUnpaired() {
		g.items = observed.Index{}
		for k := range g.scores {
			g.scores[k].Item = 0
		}
	}
	return g.table(n)
}

type wideWalk struct {
	collection
	stub    []*table.Column
	walk    *table.Walk
	cluster *table.Column
	columns []*column
	places  []int32  // by column, its unit or item
	origins []uint16 // by score, its column

	numbers []number.Number // of the row
	present []int
}

func (w *wide) newWalk() (*wideWalk, error) {
	g := &wideWalk{collection: collection{flags: w.flags}, stub: w.stub, walk: w.Walk(1), cluster: w.One("cluster")}
	size := min(w.Grid.SizeHint, observed.MaxObservations/len(w.scored))
	g.scores = make([]reduce.Score, 0, size*len(w.scored))
	header := 1
	if len(w.Sample) > 0 {
		header = max(w.Sample[0].Number-1, 1)
	}
	for _, c := range w.scored {
		g.columns = append(g.columns, &column{Series: table.Series{Column: c, Numbers: make([]number.Number, 0, size)}})
		label := cmp.Or(c.Label, "column "+strconv.Itoa(c.At+1))
		if w.flags.Wide == UnitsInRows {
			g.places = append(g.places, g.items.Place(label, header))
			continue
		}
		unit, err := g.unit(label, header, !w.flags.isUnpaired())
		if err != nil {
			return nil, err
		}
		g.places = append(g.places, unit)
	}
	return g, nil
}

func (g *wideWalk) take(row *table.Row) (err error) {
	label := row.Join(g.stub)
	if aside := g.readCells(row); aside != nil {
		aside.Name = label
		return g.walk.SetAside(row, *aside)
	}
	if len(g.scores)+len(g.present) > observed.MaxObservations {
		return observed.TooMany(row.Number, "scores")
	}
	var s reduce.Score
	varying := &s.Unit
	switch {
	case g.flags.Wide == UnitsInRows:
		varying = &s.Item
		s.Unit, err = g.unit(label, row.Number, !g.flags.isUnpaired())
	case label != "":
		s.Item = g.items.Place(itemOf(row, g.stub), row.Number)
	default:
		s.Item = g.items.Add("row "+strconv.Itoa(row.Number), row.Number)
	}
	if err != nil {
		return err
	}
	if g.cluster != nil {
		s.Cluster = g.clusters.Place(row.Cell(g.cluster).Text, row.Number)
	}
	for k, at := range g.present {
		*varying = g.places[at]
		g.scores, g.origins = append(g.scores, s), append(g.origins, uint16(at))
		g.columns[at].Add(g.numbers[k], row)
	}
	return g.walk.Accept(row, label)
}

// readCells reads the scores of a row, or says why it has none to give.
func (g *wideWalk) readCells(row *table.Row) *table.Aside {
	g.numbers, g.present = g.numbers[:0], g.present[:0]
	none := table.Aside{Reason: "it has no scores"}
	for at, c := range g.columns {
		x, aside := c.read(row)
		switch {
		case aside == nil:
			g.numbers, g.present = append(g.numbers, x), append(g.present, at)
		case aside.Fault != nil && none.Fault == nil:
			none.Fault, none.Reason = aside.Fault, ""
		default:
			none.Stated = none.Stated || aside.Stated
		}
	}
	if none.Numbers = len(g.present); none.Fault != nil || none.Numbers == 0 {
		return &none
	}
	if g.flags.Wide == UnitsInRows {
		return emptyLabel(row, g.stub)
	}
	return emptyLabel(row, []*table.Column{g.cluster})
}

// LooksWide reports whether a table could be a matrix of scores.
func LooksWide(t *table.Table) bool {
	const fewest = 3
	return len(t.Filter((&observed.Roles{Table: t}).IsValued)) >= fewest
}
