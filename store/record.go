//go:build !js

package store

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"hash/crc32"
	"iter"
	"unsafe"

	"github.com/nbd-wtf/go-nostr"
)

// A record is an event in a form that reads several times faster than JSON:
//
//	CRC-32C of the rest, 4 bytes, big-endian
//	id, pubkey and sig, in hex
//	created_at, kind, the number of tags, and the number of their items
//	for each tag, the number of its items, and each item
//	content
//
// Numbers are unsigned varints, and each text is its length and its bytes.

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

const hexFields = 64 + 64 + 128

func encode(ev *nostr.Event) []byte {
	items := 0
	for _, tag := range ev.Tags {
		items += len(tag)
	}
	b := append(make([]byte, 4, 1024), ev.ID+ev.PubKey+ev.Sig...)
	number := func(n int64) { b = binary.AppendUvarint(b, uint64(n)) }
	text := func(s string) {
		number(int64(len(s)))
		b = append(b, s...)
	}
	for _, n := range []int64{int64(ev.CreatedAt), int64(ev.Kind), int64(len(ev.Tags)), int64(items)} {
		number(n)
	}
	for _, tag := range ev.Tags {
		number(int64(len(tag)))
		for _, item := range tag {
			text(item)
		}
	}
	text(ev.Content)
	binary.BigEndian.PutUint32(b, crc32.Checksum(b[4:], castagnoli))
	return b
}

// decode returns an event whose strings are parts of data.
func decode(data string) (*nostr.Event, error) {
	r := reader{text: data, bytes: unsafe.Slice(unsafe.StringData(data), len(data)), at: 4 + hexFields} // only read
	if len(data) < r.at || binary.BigEndian.Uint32(r.bytes) != crc32.Checksum(r.bytes[4:], castagnoli) {
		return nil, fmt.Errorf("%w: an event does not match its checksum", ErrCorrupt)
	}
	ev := &nostr.Event{ID: data[4:68], PubKey: data[68:132], Sig: data[132:r.at]}
	ev.CreatedAt, ev.Kind = nostr.Timestamp(r.number()), int(r.number())
	ev.Tags = make(nostr.Tags, r.count(len(data)))
	items := make([]string, r.count(len(data)))
	for i := range ev.Tags {
		n := r.count(len(items))
		ev.Tags[i], items = items[:n:n], items[n:]
		for k := range n {
			ev.Tags[i][k] = r.string()
		}
	}
	if ev.Content = r.string(); r.failed || r.at != len(data) {
		return nil, fmt.Errorf("%w: an event cannot be read", ErrCorrupt)
	}
	return ev, nil
}

// shareTags makes ev use the strings that it has in common with the event before.
// A feed repeats its tags, and equal pointers compare without a read of memory.
func shareTags(ev, before *nostr.Event) {
	for i, tag := range ev.Tags[:min(len(ev.Tags), len(before.Tags))] {
		for k, item := range before.Tags[i][:min(len(tag), len(before.Tags[i]))] {
			if tag[k] == item {
				tag[k] = item
			}
		}
	}
}

type reader struct {
	text   string
	bytes  []byte
	at     int
	failed bool
}

func (r *reader) number() uint64 {
	n, size := binary.Uvarint(r.bytes[r.at:])
	r.at, r.failed = r.at+max(size, 0), r.failed || size <= 0
	return n
}

func (r *reader) count(most int) int {
	n := r.number()
	if n > uint64(most) {
		r.failed = true
		return 0
	}
	return int(n)
}

func (r *reader) string() string {
	n := r.count(len(r.text))
	if n > len(r.text)-r.at {
		r.failed = true
		return ""
	}
	r.at += n
	return r.text[r.at-n : r.at]
}

// hashOf is the index key of a tag's value, or with no name of an author.
func hashOf(name, value string) int64 {
	sum := sha256.Sum256([]byte(name + value))
	return int64(binary.BigEndian.Uint64(sum[:]))
}

// tagHashes yields the keys of the tags that relays index too: those with one-letter names.
func tagHashes(ev *nostr.Event) iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for _, tag := range ev.Tags {
			if len(tag) > 1 && len(tag[0]) == 1 && !yield(hashOf(tag[0], tag[1])) {
				return
			}
		}
	}
}

func unhex(s string) []byte {
	b, _ := hex.DecodeString(s) // what is not hex matches nothing
	return b
}
