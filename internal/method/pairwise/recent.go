package pairwise

import (
	"slices"
	"sync"
)

// A long-lived worker keeps at most about 20 MB here.
const (
	recentCount = 4
	recentSize  = 100_000 // slots and kept draws of one null
)

// recent holds the nulls that were last made, newest first.
type recent struct {
	mu    sync.Mutex
	nulls [recentCount]*null
}

// find returns the null of the model, or nil.
func (r *recent) find(m model) *null {
	r.mu.Lock()
	nulls := r.nulls
	r.mu.Unlock()
	for _, n := range nulls {
		if n != nil && n.settings == m.settings && slices.Equal(n.se, m.se) {
			return n
		}
	}
	return nil
}

func (r *recent) add(n *null) {
	if len(n.se)+len(n.tail) > recentSize {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	copy(r.nulls[1:], r.nulls[:])
	r.nulls[0] = n
}
