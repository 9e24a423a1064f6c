package bitcoin_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/btcsuite/btcd/btcutil/bech32"
	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot/agora/internal/bitcoin"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func encode(with func(string, []byte) (string, error), prefix string, version byte, size int) string {
	words := mootest.Must(bech32.ConvertBits(bytes.Repeat([]byte{2}, size), 8, 5, true))
	return mootest.Must(with(prefix, append([]byte{version}, words...)))
}

// check also tries every prefix of the good texts, and every change of one character.
func check(t *testing.T, rule func(string) error, good, bad []string) {
	t.Helper()
	for _, text := range good {
		assert.NoError(t, rule(text), text)
		assert.NoError(t, rule(strings.ToUpper(text)), text)
		bad = append(bad, " "+text, text+"?amount=1", strings.ToUpper(text[:2])+text[2:])
		for i := range text {
			bad = append(bad, text[:i])
			if text[i] != 'x' {
				bad = append(bad, text[:i]+"x"+text[i+1:])
			}
		}
	}
	for _, text := range bad {
		assert.Error(t, rule(text), text)
	}
}

func TestCheckAddress(t *testing.T) {
	old, m := bech32.Encode, bech32.EncodeM
	check(t, bitcoin.CheckAddress, []string{encode(old, "bc", 0, 20), encode(old, "bc", 0, 32), encode(m, "bc", 1, 32)}, []string{
		encode(m, "bc", 0, 20), encode(old, "bc", 1, 32), encode(m, "bc", 1, 20), encode(old, "bc", 0, 21), encode(m, "bc", 2, 32),
		encode(old, "tb", 0, 20), encode(old, "bcrt", 0, 20), encode(old, "bc1q", 0, 20), encode(m, "sp", 0, 66),
	})
}

func TestCheckCode(t *testing.T) {
	m := bech32.EncodeM
	check(t, bitcoin.CheckCode, []string{encode(m, "sp", 0, 66), encode(m, "sp", 1, 70)}, []string{
		encode(bech32.Encode, "sp", 0, 66), encode(m, "tsp", 0, 66), encode(m, "sp1q", 0, 66), encode(m, "sp", 0, 65),
		encode(m, "sp", 0, 67), encode(m, "sp", 31, 66), encode(m, "sp", 1, 700), mootest.Must(m("sp", nil)),
	})
}
