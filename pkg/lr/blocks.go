package lr

import "github.com/rankspan/rankspan/internal/method/chain"

// Blocks is the table of the LRs of all runs of a sample. It takes 4n² bytes
// and is immutable. Every architecture computes the same bits.
type Blocks struct {
	from [][]float64 // from[start][t] is the LR of units start..start+t
}

// NewBlocks tabulates the runs of s.
func NewBlocks(s *Sample) *Blocks {
	c, n := chain.New(s), s.Len()
	b := &Blocks{from: make([][]float64, n)}
	for start := range n {
		b.from[start] = make([]float64, n-start)
		c.LRs(start, b.from[start])
	}
	return b
}

// Len is the number of units.
func (b *Blocks) Len() int { return len(b.from) }

// LR is the weighted sum of squares of the units in [start, end) about their
// weighted mean, for start < end. It is +Inf if they hold two different known values.
func (b *Blocks) LR(start, end int) float64 { return b.from[start][end-1-start] }
