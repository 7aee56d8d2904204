package scores

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rankspan/rankspan/internal/input/heading"
	"github.com/rankspan/rankspan/internal/input/note"
	"github.com/rankspan/rankspan/internal/input/observed"
	"github.com/rankspan/rankspan/internal/input/table"
	"github.com/rankspan/rankspan/internal/job"
	"github.com/rankspan/rankspan/internal/method/data/reduce"
)

// long is a table with a row for each score.
type long struct {
	*observed.Roles
	flags Kind
}

func chooseLong(k Kind, r *observed.Roles) (table.Reading, error) {
	r.GuessCluster(k.Cluster)
	describes := func(c *table.Column) bool { return isItemLabel(c.Label) || repeatLabels.Has(c.Label) }
	isValued := func(c *table.Column) bool {
		return r.IsValued(c) && !describes(c) && c.Role != heading.Name && c.Role != heading.Code && c.Role != heading.Aside &&
			(c.Label != "" || !r.IsIndex(c))
	}
	r.Guess("score",
		func(c *table.Column) bool { return table.SameLabel(c.Label, "score") },
		func(c *table.Column) bool {
			return isValued(c) && (scoreLabels.Has(c.Label) || c.Role == heading.Estimate)
		},
		isValued)
	if r.Err != nil && k.Score == "" && LooksWide(r.Table) {
		r.Err = fmt.Errorf("%w; if each cell is a score, give --wide %s or --wide %s", r.Err, UnitsInRows, UnitsInColumns)
	}
	r.Need("score")
	r.GuessName(describes)
	r.Guess("name", func(c *table.Column) bool { return placeLabels.Has(c.Label) })
	r.Need("name")
	if len(k.Items) == 0 {
		failed := r.Err != nil
		if r.Guess("item", func(c *table.Column) bool { return table.SameLabel(c.Label, "item") }, func(c *table.Column) bool { return isItemLabel(c.Label) }); !failed && r.Err != nil {
			r.Err = fmt.Errorf("%w; repeat it if an item takes several columns to name, or give --item none", r.Err)
		}
	}
	if r.Err != nil {
		return nil, r.Err
	}
	order := []string{"name", "score", "item", "cluster"}
	slices.SortStableFunc(r.Chosen, func(a, b table.Use) int { return slices.Index(order, a.Role) - slices.Index(order, b.Role) })
	return long{r, k}, nil
}

var measureLabels = observed.NewVocabulary("metric measure trait indicator")

func (l long) Read(n *note.Notes) (job.Table, error) {
	observed.Describe(n, l.Chosen)
	size := min(l.Grid.SizeHint, observed.MaxObservations)
	g := longWalk{
		collection: collection{flags: l.flags, scores: make([]reduce.Score, 0, size)},
		walk:       l.Walk(len(l.Chosen)),
		names:      l.Of("name"), itemColumns: l.Of("item"), cluster: l.One("cluster"),
		measures: l.Filter(func(c *table.Column) bool { return l.IsFree(c) && measureLabels.Has(c.Label) }),
	}
	g.values.Column, g.values.Numbers = l.One("score"), slices.Grow(g.values.Numbers, size)
	if err := g.walk.Each(g.take); err != nil {
		return job.Table{}, err
	}
	if g.walk.Report(n); len(g.scores) == 0 {
		return job.Table{}, g.walk.Empty()
	}
	// A unit whose scores are all missing is still one that was left out.
	for _, s := range g.walk.Skipped {
		if s.Name != "" {
			g.units.Place(s.Name, s.Row)
		}
	}
	if err := l.flags.settle(l.Table, n, &g.values); err != nil {
		return job.Table{}, err
	}
	for k := range g.scores {
		g.scores[k].Value = g.values.Numbers[k].Value
	}
	g.values = column{}
	g.units.WarnOfHeader(n, g.names...)
	g.dropSummaries(n)
	if len(g.itemColumns) == 0 && len(l.flags.Items) == 0 {
		n.Add("the scores are taken as unpaired; if the units were scored on the same items, --item COLUMN pairs them")
	}
	return g.table(n)
}

type longWalk struct {
	collection
	walk               *table.Walk
	names, itemColumns []*table.Column
	cluster            *table.Column
	values             column
	measures           []*table.Column // that must not vary, as their scores have no common scale
	firstMeasure       string
}

func (g *longWalk) take(row *table.Row) (err error) {
	if row.Continues(g.values.Column) && row.Continues(g.names...) && row.Continues(g.itemColumns...) {
		return nil
	}
	name := row.Join(g.names)
	x, aside := g.values.read(row)
	if aside == nil {
		aside = emptyLabel(row, g.names, g.itemColumns, []*table.Column{g.cluster})
	}
	if aside != nil {
		aside.Name = name
		return g.walk.SetAside(row, *aside)
	}
	if len(g.scores) == observed.MaxObservations {
		return observed.TooMany(row.Number, "scores")
	}
	if measure := row.Join(g.measures); len(g.scores) == 0 {
		g.firstMeasure = measure
	} else if measure != g.firstMeasure {
		return fmt.Errorf("row %d: column %s holds both %s and %s, whose scores would be averaged; choose one with --where, or give the column to --item too",
			row.Number, g.measures[0], note.Quote(g.firstMeasure), note.Quote(measure))
	}
	var s reduce.Score
	if s.Unit, err = g.unit(name, row.Number, len(g.itemColumns) > 0); err != nil {
		return err
	}
	if len(g.itemColumns) > 0 {
		s.Item = g.items.Place(itemOf(row, g.itemColumns), row.Number)
	}
	if g.cluster != nil {
		s.Cluster = g.clusters.Place(row.Cell(g.cluster).Text, row.Number)
	}
	g.scores = append(g.scores, s)
	g.values.Add(x, row)
	return g.walk.Accept(row, name)
}

// itemOf joins cells so that different ones give different items.
func itemOf(row *table.Row, columns []*table.Column) string {
	item := row.Cell(columns[0]).Text
	for _, c := range columns[1:] {
		item += " / " + row.Cell(c).Text
	}
	return item
}

// emptyLabel sets aside a row with a score, if it has nothing in the columns of some role.
func emptyLabel(row *table.Row, roles ...[]*table.Column) *table.Aside {
	for _, columns := range roles {
		if len(columns) > 0 && columns[0] != nil && strings.TrimSpace(row.Join(columns)) == "" {
			return &table.Aside{Reason: fmt.Sprintf("column %s is empty", columns[0]), Numbers: 1}
		}
	}
	return nil
}

// LooksLong reports whether a table could have a row for each score: it has a column of
// items, or its names repeat.
func LooksLong(t *table.Table) bool {
	r := &observed.Roles{Table: t}
	texts := t.Filter(r.IsText)
	repeats := func(c *table.Column) bool { return 2*t.Distinct(c) <= len(t.Sample) }
	return slices.ContainsFunc(t.Columns, r.IsValued) && len(t.Columns) > 1 &&
		(len(texts) > 0 && !slices.ContainsFunc(texts, func(c *table.Column) bool { return !repeats(c) }) ||
			slices.ContainsFunc(t.Columns, func(c *table.Column) bool {
				return c.At > 0 && isItemLabel(c.Label) || observed.Units.Has(c.Label) && repeats(c)
			}))
}
