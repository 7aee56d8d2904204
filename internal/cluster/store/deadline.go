package store

import (
	"net"
	"sync"
	"time"
)

// A connection carries one call at a time: a request, and then its answer. Raft's own
// deadline is for a whole call, so on a slow link a large one would start again for
// ever. These two types end a call when it stops moving instead.

const (
	// callTimeout is how long a silent peer can hold up a call.
	callTimeout = 5 * time.Second
	// A caller cannot see its bytes leave the systems' buffers. It allows for
	// mostBuffered of them, moving at slowestRate bytes a second.
	mostBuffered, slowestRate = 8 << 20, 8 << 10
)

// answering is a connection that another node dialled. It may idle between calls,
// but not in the middle of a request.
type answering struct {
	net.Conn
	inRequest bool
}

func (c *answering) Read(into []byte) (int, error) {
	var deadline time.Time
	if c.inRequest {
		deadline = time.Now().Add(callTimeout)
	}
	if err := c.SetReadDeadline(deadline); err != nil {
		return 0, err
	}
	n, err := c.Conn.Read(into)
	if c.inRequest = true; err != nil {
		_ = c.Close() // or the rest of a snapshot could be read as the next request
	}
	return n, err
}

func (c *answering) Write(answer []byte) (int, error) {
	c.inRequest = false
	return c.Conn.Write(answer)
}

// calling is a connection that this node dialled. A call on it may last while the
// peer answers heartbeats on others, up to a limit that grows with the request.
type calling struct {
	net.Conn
	peer  *callers
	sent  int       // bytes of the request under way
	limit time.Time // guarded by peer.mu
}

// callers is the open connections to one peer.
type callers struct {
	mu    sync.Mutex
	conns map[*calling]struct{}
}

func (p *callers) add(conn net.Conn) net.Conn {
	p.mu.Lock()
	defer p.mu.Unlock()
	c := &calling{Conn: conn, peer: p}
	p.conns[c] = struct{}{}
	return c
}

// extend gives the calls under way more time, since the peer has shown life.
func (p *callers) extend() {
	p.mu.Lock()
	defer p.mu.Unlock()
	deadline := time.Now().Add(callTimeout)
	for c := range p.conns {
		if deadline.Before(c.limit) {
			_ = c.SetDeadline(deadline) // it fails only once the connection is closed
		}
	}
}

func (c *calling) Write(request []byte) (int, error) {
	c.sent = min(c.sent+len(request), mostBuffered)
	c.peer.mu.Lock()
	deadline := time.Now().Add(callTimeout)
	c.limit = deadline.Add(time.Duration(c.sent) * time.Second / slowestRate)
	err := c.SetDeadline(deadline)
	c.peer.mu.Unlock()
	if err != nil {
		return 0, err
	}
	return c.Conn.Write(request)
}

func (c *calling) Read(into []byte) (int, error) {
	c.sent = 0
	return c.Conn.Read(into)
}

func (c *calling) Close() error {
	c.peer.mu.Lock()
	delete(c.peer.conns, c)
	c.peer.mu.Unlock()
	return c.Conn.Close()
}
