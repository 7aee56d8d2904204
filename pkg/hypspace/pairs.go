package hypspace

// pairing counts the pairs of an LR from a and one from b whose sum is at most limit.
//
// In the grid of all pairs, these lie under a staircase. A stretch of it can be
// measured by its rows or by its columns, and each takes one search, so the count
// takes whichever are fewer. Where the tail of one group meets the crowd of the other,
// that is a small part of either. The searches come in order, and so walk the memory.
type pairing struct {
	a, b  *sortedLRs
	limit fixed
	dry   bool // only the searches are counted

	pairs    uint64
	searches int
}

// count adds the pairs of those LRs of a whose greatest partner is among the LRs [from, to) of b.
func (p *pairing) count(from, to int) {
	a, b := p.a, p.b
	// The LRs of a before first have a partner beyond the range, or pair with all of b.
	first, last := a.atMost(p.limit-b.lrs[min(to, len(b.lrs)-1)]), a.atMost(p.limit-b.lrs[from])-1
	if to == len(b.lrs) {
		p.pairs += uint64(first) * uint64(to)
	}
	p.searches += 2
	if first <= last {
		fewest := p.partners(last)
		p.pairs += uint64(fewest)
		p.stretch(first, last, p.partners(first), fewest)
	}
}

// partners is how many LRs of b pair with one of a.
func (p *pairing) partners(k int) int {
	p.searches++
	return p.b.atMost(p.limit - p.a.lrs[k])
}

// stretch counts the pairs of the LRs [from, to) of a, where from has the most
// partners and to has the fewest.
func (p *pairing) stretch(from, to, most, fewest int) {
	rows, columns := to-from, most-fewest
	switch {
	case min(rows, columns) > mostSearches:
		middle := from + rows/2
		partners := p.partners(middle)
		p.stretch(from, middle, most, partners)
		p.stretch(middle, to, partners, fewest)
		return
	case p.dry:
	case rows <= columns:
		p.pairs += p.b.sumAtMost(p.limit, p.a.lrs[from:to])
	default:
		p.pairs += p.a.sumAtMost(p.limit, p.b.lrs[fewest:most]) - uint64(columns)*uint64(from) + uint64(rows)*uint64(fewest)
	}
	p.searches += min(rows, columns)
}
