package store

import (
	"encoding/binary"
	"fmt"
	"hash/fnv"
	"io"
)

// Version 2 of bbolt's file format, which is fixed.
const (
	pageHeader  = 16 // id (8 bytes), kind (2), count (2), further pages (4)
	elementSize = 16
	metaSummed  = 56 // then its checksum

	branchPage   = 0x01
	leafPage     = 0x02
	freelistPage = 0x10
	longFreelist = 0xFFFF // as a count: the true one comes first
	bucketFlag   = 0x01
	bucketHeader = 16 // the root page, or 0 if a page follows, and a sequence
)

var native = binary.NativeEndian

// pages walks a bbolt file with every offset checked. Bbolt trusts its file: damage
// can send it, and its own Check, into an endless loop or outside its mapping.
// A bad offset here is a panic, for survive.
type pages struct {
	file      io.ReaderAt
	size, end uint64 // of a page, and of the file in pages
	seen      map[uint64]bool
}

// checkPages insists on both of the file's roots. With the newer one damaged, bbolt
// falls back on the older without a word, and the last write is gone.
func checkPages(file io.ReaderAt, pageSize uint64) error {
	var newest []byte
	for id := range uint64(2) {
		meta := make([]byte, metaSummed+8)
		if _, err := file.ReadAt(meta, int64(id*pageSize+pageHeader)); err != nil {
			return err
		}
		sum := fnv.New64a()
		sum.Write(meta[:metaSummed])
		if sum.Sum64() != native.Uint64(meta[metaSummed:]) {
			return fmt.Errorf("the checksum of page %d is wrong", id)
		}
		if newest == nil || native.Uint64(meta[48:]) > native.Uint64(newest[48:]) {
			newest = meta
		}
	}
	root, freelist := native.Uint64(newest[16:]), native.Uint64(newest[32:])
	p := &pages{file, pageSize, native.Uint64(newest[40:]), map[uint64]bool{}}
	if err := p.checkTree(root); err != nil {
		return err
	}
	return p.checkFreelist(freelist)
}

// claim marks a page as accounted for, which it may be only once.
func (p *pages) claim(id uint64) error {
	if id < 2 || id >= p.end || p.seen[id] {
		return fmt.Errorf("page %d is outside the file or used twice", id)
	}
	p.seen[id] = true
	return nil
}

func (p *pages) read(id uint64) ([]byte, error) {
	if err := p.claim(id); err != nil {
		return nil, err
	}
	header := make([]byte, pageHeader)
	if _, err := p.file.ReadAt(header, int64(id*p.size)); err != nil {
		return nil, err
	}
	if native.Uint64(header) != id {
		return nil, fmt.Errorf("page %d has another's number", id)
	}
	further := uint64(native.Uint32(header[12:]))
	for k := range further {
		if err := p.claim(id + 1 + k); err != nil {
			return nil, err
		}
	}
	page := make([]byte, (1+further)*p.size)
	_, err := p.file.ReadAt(page, int64(id*p.size))
	return page, err
}

func (p *pages) checkTree(id uint64) error {
	page, err := p.read(id)
	if err != nil {
		return err
	}
	return p.checkNode(page)
}

// checkNode needs the keys and values to follow the elements with no gap, as bbolt
// writes them. So a count that has shrunk shows too.
func (p *pages) checkNode(page []byte) error {
	kind, count := native.Uint16(page[8:]), uint64(native.Uint16(page[10:]))
	if kind != leafPage && (kind != branchPage || count == 0) {
		return fmt.Errorf("page %d is no part of a tree", native.Uint64(page))
	}
	next := pageHeader + count*elementSize
	for k := range count {
		at := pageHeader + k*elementSize
		field := func(n uint64) uint64 { return uint64(native.Uint32(page[at+4*n:])) }
		offset, key, value := field(1), field(2), field(3)
		if kind == branchPage {
			offset, key, value = field(0), field(1), 0
		}
		if at+offset != next || next+key+value > uint64(len(page)) {
			return fmt.Errorf("an element of page %d is out of place", native.Uint64(page))
		}
		next += key + value

		var err error
		if kind == branchPage {
			err = p.checkTree(native.Uint64(page[at+8:]))
		} else if field(0)&bucketFlag != 0 {
			err = p.checkBucket(page[next-value : next : next])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *pages) checkBucket(bucket []byte) error {
	if root := native.Uint64(bucket); root != 0 {
		return p.checkTree(root)
	}
	return p.checkNode(bucket[bucketHeader:])
}

func (p *pages) checkFreelist(id uint64) error {
	page, err := p.read(id)
	if err != nil {
		return err
	}
	if native.Uint16(page[8:]) != freelistPage {
		return fmt.Errorf("page %d is not the list of free pages", id)
	}
	count, ids := uint64(native.Uint16(page[10:])), page[pageHeader:]
	if count == longFreelist {
		count, ids = native.Uint64(ids), ids[8:]
	}
	for k := range count {
		if err := p.claim(native.Uint64(ids[8*k:])); err != nil {
			return err
		}
	}
	return nil
}
