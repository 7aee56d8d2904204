package tier

// envelopes keeps, for each tier, only the units that reach farthest at some key. A
// tier is a Li Chao tree: a node stands for a range of the keys, and holds the unit that
// reaches farthest at the middle one. Any other can do better on one side only.
type envelopes struct {
	at   func(i int, key float64) float64
	keys []float64 // ascending, and all different
}

type node struct {
	place       int
	left, right *node
}

func (e envelopes) add(n *node, place int) {
	farther := func(key float64) bool { return e.at(place, key) > e.at(n.place, key) }
	for keys := e.keys; ; {
		middle := len(keys) / 2
		if farther(keys[middle]) {
			n.place, place = place, n.place
		}
		var child **node
		switch {
		case farther(keys[0]):
			child, keys = &n.left, keys[:middle]
		case farther(keys[len(keys)-1]):
			child, keys = &n.right, keys[middle+1:]
		default:
			return
		}
		if *child == nil {
			*child = &node{place: place}
			return
		}
		n = *child
	}
}

// some tries the few units of a tree among which one reaches farthest at this key.
func (e envelopes) some(n *node, key float64, try func(place int) bool) bool {
	for keys := e.keys; n != nil; {
		if try(n.place) {
			return true
		}
		if middle := len(keys) / 2; key < keys[middle] {
			n, keys = n.left, keys[:middle]
		} else {
			n, keys = n.right, keys[middle+1:]
		}
	}
	return false
}
