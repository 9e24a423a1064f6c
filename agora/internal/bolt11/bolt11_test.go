package bolt11_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/btcsuite/btcd/btcutil/bech32"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot/agora/internal/bolt11"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func encode(prefix string, fields ...[]byte) string {
	return mootest.Must(bech32.Encode(prefix, slices.Concat(make([]byte, 7), slices.Concat(fields...), make([]byte, 104))))
}

func field(typ byte, length int, word byte) []byte {
	return append([]byte{typ, byte(length >> 5), byte(length & 31)}, bytes.Repeat([]byte{word}, length)...)
}

func TestAmounts(t *testing.T) {
	for prefix, want := range map[string]bolt11.Invoice{
		"lnbc":         {Mainnet: true},
		"lnbc1":        {Mainnet: true, Millisats: 100_000_000_000},
		"lnbc21000000": {Mainnet: true, Millisats: bolt11.MaxMillisats},
		"lnbc20m":      {Mainnet: true, Millisats: 2_000_000_000},
		"lnbc2500u":    {Mainnet: true, Millisats: 250_000_000},
		"lnbc210n":     {Mainnet: true, Millisats: 21_000},
		"lnbc10p":      {Mainnet: true, Millisats: 1},
		"lntb1u":       {Millisats: 100_000},
		"lntbs1u":      {Millisats: 100_000},
		"lnbcrt1u":     {Millisats: 100_000},
	} {
		assert.Equal(t, want, mootest.Must(bolt11.Parse(encode(prefix))), prefix)
		assert.Equal(t, want, mootest.Must(bolt11.Parse(strings.ToUpper(encode(prefix)))), prefix)
	}
}

func TestHashes(t *testing.T) {
	inv, err := bolt11.Parse(encode("lnbc1n", field(1, 0, 0), field(13, 700, 3), field(1, 52, 31), field(1, 52, 0), field(23, 53, 31), field(23, 52, 0)))
	require.NoError(t, err)
	assert.Equal(t, strings.Repeat("f", 64), inv.PaymentHash)
	assert.Equal(t, strings.Repeat("0", 64), inv.DescriptionHash)
}

func TestRefusals(t *testing.T) {
	good := encode("lnbc1n")
	for why, texts := range map[string][]string{
		"checksum":   {"", "lnbc1", strings.Replace(good, "1n", "9n", 1), "L" + good[1:]},
		"network":    {encode("bc"), encode("lnltc1n"), encode("lnbcm")},
		"whole mill": {encode("lnbc11p")},
		"amount":     {encode("lnbc0n"), encode("lnbc0p"), encode("lnbc1x"), encode("lnbc-1n"), encode("lnbc1.5m"), encode("lnbc21000001"), encode("lnbc184467440738"), encode("lnbc99999999999999999999n")},
		"cut short":  {mootest.Must(bech32.Encode("lnbc1n", make([]byte, 110))), encode("lnbc1n", []byte{1, 1}), encode("lnbc1n", field(1, 52, 0)[:54])},
		"at most":    {encode("lnbc1n", make([]byte, bolt11.MaxLength))},
	} {
		for _, text := range texts {
			_, err := bolt11.Parse(text)
			assert.ErrorContains(t, err, why, text)
		}
	}
}

// The target adds the checksum itself, which no mutation would get past.
func FuzzParse(f *testing.F) {
	f.Add("lnbc210n", slices.Concat(field(1, 52, 7), field(23, 52, 9)))
	f.Add("lntb10p", field(13, 5, 1))
	f.Add(encode("lnbc1"), []byte{})
	f.Fuzz(func(t *testing.T, prefix string, fields []byte) {
		words := make([]byte, len(fields))
		for i, b := range fields {
			words[i] = b & 31
		}
		for _, text := range []string{prefix, encode(prefix, words)} {
			inv, err := bolt11.Parse(text)
			if err != nil {
				require.Zero(t, inv.Millisats)
				continue
			}
			require.True(t, inv.Millisats >= 0 && inv.Millisats <= bolt11.MaxMillisats)
			require.Contains(t, []int{0, 64}, len(inv.PaymentHash))
			require.Equal(t, inv, mootest.Must(bolt11.Parse(strings.ToUpper(text))))
		}
	})
}
