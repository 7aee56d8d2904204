package batch

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"syscall"

	"google.golang.org/protobuf/proto"

	"github.com/rankspan/rankspan/internal/base/atomicfile"
	"github.com/rankspan/rankspan/internal/base/fault"
)

// A file is the line "rankspan KIND VERSION", a protobuf message, and the SHA-256
// of both. The version also covers how Task.share divides a job.
const formatVersion = 1

type kind string

const (
	planKind kind = "plan"
	partKind kind = "part"
)

type checksum [sha256.Size]byte

var errDamaged = fault.Invalidf("is truncated or damaged")

func (k kind) magic() string { return "rankspan " + string(k) + " " }

// seal is deterministic, so that planning a job again does not orphan its parts.
func (k kind) seal(m proto.Message) ([]byte, error) {
	content, err := proto.MarshalOptions{Deterministic: true}.MarshalAppend(fmt.Appendln(nil, k.magic()+strconv.Itoa(formatVersion)), m)
	sum := sha256.Sum256(content)
	return append(content, sum[:]...), err
}

// unseal decodes a file's content. Its errors read on from the file's name.
func (k kind) unseal(content []byte, m proto.Message) (checksum, error) {
	magic := []byte(k.magic())
	if !bytes.HasPrefix(content, magic) && !bytes.HasPrefix(magic, content) {
		return checksum{}, fault.Invalidf("is not a rankspan %s", k)
	}
	end := len(content) - sha256.Size
	if end < len(magic) || sha256.Sum256(content[:end]) != checksum(content[end:]) {
		return checksum{}, errDamaged
	}
	version, message, _ := bytes.Cut(content[len(magic):end], []byte("\n"))
	if string(version) != strconv.Itoa(formatVersion) {
		return checksum{}, fault.Invalidf("has format version %.20q, and this release reads only %d: upgrade rankspan", version, formatVersion)
	}
	if err := (proto.UnmarshalOptions{DiscardUnknown: true}).Unmarshal(message, m); err != nil {
		return checksum{}, fault.Invalidf("cannot be decoded: %w", err)
	}
	// To ignore a later release's option would be to answer another question.
	if proto.Size(m) != len(message) {
		return checksum{}, fault.Invalidf("holds fields that this release does not know: upgrade rankspan")
	}
	return checksum(content[end:]), nil
}

func (k kind) read(path string, m proto.Message) (checksum, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return checksum{}, lasting(err)
	}
	sum, err := k.unseal(content, m)
	if err != nil {
		return checksum{}, fmt.Errorf("%q %w", path, err)
	}
	return sum, nil
}

func (k kind) write(path string, m proto.Message) error {
	content, err := k.seal(m)
	if err != nil {
		return fmt.Errorf("encode the %s: %w", k, err)
	}
	return lasting(atomicfile.WriteBytes(path, content))
}

// lasting marks as invalid the file errors that a retry would meet again. A full
// disk or a failing file server is not among them.
func lasting(err error) error {
	for _, cause := range []error{fs.ErrNotExist, fs.ErrPermission, syscall.EISDIR, syscall.ENOTDIR, syscall.EROFS} {
		if errors.Is(err, cause) {
			return fault.Invalid(err)
		}
	}
	return err
}
