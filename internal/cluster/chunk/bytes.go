package chunk

import "slices"

// Writer is an io.Writer that sends its bytes in pieces.
type Writer func(piece []byte) error

func (send Writer) Write(data []byte) (int, error) {
	sent := 0
	for piece := range slices.Chunk(data, Size) {
		// gRPC may hold a message after sending it, and a Writer may not hold data.
		if err := send(slices.Clone(piece)); err != nil {
			return sent, err
		}
		sent += len(piece)
	}
	return sent, nil
}

// Reader is an io.Reader of the pieces that Next returns.
type Reader struct {
	Next func() ([]byte, error)
	rest []byte
}

func (r *Reader) Read(into []byte) (n int, err error) {
	for len(r.rest) == 0 {
		if r.rest, err = r.Next(); err != nil {
			return 0, err
		}
	}
	n = copy(into, r.rest)
	r.rest = r.rest[n:]
	return n, nil
}
