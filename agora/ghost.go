package agora

import (
	"fmt"
	"math/rand/v2"

	"github.com/nostrmoot/moot"
)

// A Ghost is an identity for one chat session. Never store its key. Storing the
// nickname lets others recognise the user, and so links their visits.
type Ghost struct {
	Key      moot.Key
	Nickname string
}

// NewGhost returns a ghost with a new key. If nickname is empty it makes one up,
// such as "quietheron4821".
func NewGhost(nickname string) Ghost {
	if nickname == "" {
		// No word is over six letters, so the handle is shown whole.
		first := [...]string{"amber", "brisk", "calm", "dusky", "faint", "frosty", "hidden", "lone", "misty", "nimble", "pale", "quiet", "silent", "swift", "veiled", "wild"}
		second := [...]string{"badger", "comet", "crane", "ember", "falcon", "fox", "hare", "heron", "lynx", "marten", "moth", "otter", "owl", "raven", "willow", "wren"}
		nickname = fmt.Sprintf("%s%s%04d", first[rand.IntN(len(first))], second[rand.IntN(len(second))], rand.IntN(10_000))
	}
	return Ghost{moot.GenerateKey(), nickname}
}

// Message returns a message under the ghost's nickname, to sign with its Key.
func (g Ghost) Message(geohash, content string) Message {
	return Message{Geohash: geohash, Nickname: g.Nickname, Content: content}
}
