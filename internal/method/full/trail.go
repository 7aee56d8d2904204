package full

import "sort"

// trail names the choices behind a cost: the index of its last mark or, if
// negative, ^k for the table's clustering of the first k units.
type trail int32

// mark says that a unit opened a block, or stayed in one though it could opt out.
type mark struct {
	before trail
	unit   int32
	opens  bool
}

// row is the marks of one unit, in a third of the space. Where costs are tied, a stack has
// a layer for every other unit, and its n²/4 marks are most of the solver's memory.
type row struct {
	first  trail
	unit   int32
	packed []int32 // twice the trail before, plus 1 if the unit opens a block
}

// journal holds the marks of a sweep. Trails count through its three parts in order.
type journal struct {
	inherited []row // of the sweep that this one resumes
	rows      []row
	marks     []mark
	sealed    trail // the first of marks
}

func (j *journal) restart(inherited []row) {
	clear(j.rows)
	j.inherited, j.rows, j.marks, j.sealed = inherited, j.rows[:0], j.marks[:0], 0
	if last := len(inherited) - 1; last >= 0 {
		j.sealed = inherited[last].first + trail(len(inherited[last].packed))
	}
}

func (j *journal) mark(before trail, unit int32, opens bool) trail {
	j.marks = append(j.marks, mark{before, unit, opens})
	return j.sealed + trail(len(j.marks)-1)
}

// seal moves the marks, which must be of one unit, into a row.
func (j *journal) seal() {
	if len(j.marks) == 0 {
		return
	}
	packed := make([]int32, len(j.marks))
	for k, m := range j.marks {
		if packed[k] = 2 * int32(m.before); m.opens {
			packed[k]++
		}
	}
	j.rows = append(j.rows, row{j.sealed, j.marks[0].unit, packed})
	j.marks, j.sealed = j.marks[:0], j.sealed+trail(len(packed))
}

func (j *journal) at(t trail) mark {
	if t >= j.sealed {
		return j.marks[t-j.sealed]
	}
	return j.unpack(t)
}

func (j *journal) unpack(t trail) mark {
	rows := j.rows
	if len(rows) == 0 || t < rows[0].first {
		rows = j.inherited
	}
	r := &rows[sort.Search(len(rows), func(k int) bool { return rows[k].first > t })-1]
	packed := r.packed[t-r.first]
	return mark{trail(packed >> 1), r.unit, packed&1 == 1}
}
