package batch_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/csv"
	"encoding/hex"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"sync"
	"testing"

	"github.com/btcsuite/btcd/btcec/v2"
	"github.com/btcsuite/btcd/btcec/v2/schnorr"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/nostrmoot/moot/internal/crypto/batch"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func signed(author, message int) batch.Item {
	secret := sha256.Sum256(fmt.Append(nil, "author", author))
	key, public := btcec.PrivKeyFromBytes(secret[:])
	it := batch.Item{Key: [32]byte(schnorr.SerializePubKey(public)), Message: sha256.Sum256(fmt.Append(nil, message))}
	sig, err := schnorr.Sign(key, it.Message[:], schnorr.FastSign())
	if err != nil {
		panic(err)
	}
	it.Sig = [64]byte(sig.Serialize())
	return it
}

var pool = sync.OnceValue(func() (items []batch.Item) {
	for i := range 300 {
		items = append(items, signed(i%7, i))
	}
	return items
})

func good(n int) []batch.Item { return slices.Clone(pool()[:n]) }

func singly(items []batch.Item) []bool {
	holds := make([]bool, len(items))
	for i := range items {
		holds[i] = items[i].Holds()
	}
	return holds
}

func oneByOne(items []batch.Item) []bool {
	holds := make([]bool, len(items))
	for i := range items {
		holds[i] = items[i].IsValid()
	}
	return holds
}

// addToS shifts a signature's s, modulo the group's order.
func addToS(it *batch.Item, delta int64) {
	s := new(big.Int).SetBytes(it.Sig[32:])
	s.Mod(s.Add(s, big.NewInt(delta)), btcec.S256().N).FillBytes(it.Sig[32:])
}

func TestGoodBatchNeedsNoSingleCheck(t *testing.T) {
	items := append(good(300), good(40)...) // with repeats
	holds, unsettled := batch.Search(items, bytes.Repeat([]byte("0123456789abcdefg"), len(items)))
	assert.Zero(t, unsettled)
	assert.NotContains(t, holds, false)
}

func TestErrorsThatCancelUnderEqualWeights(t *testing.T) {
	items := good(64)
	addToS(&items[3], 1)
	addToS(&items[40], -1)
	require.True(t, batch.Summing(items, bytes.Repeat([]byte{1}, batch.WeightSize*len(items)))(), "the pair must cancel, or this tests nothing")

	holds := batch.Verify(items)
	assert.False(t, holds[3] || holds[40])
	assert.Equal(t, singly(items), holds)
}

var damages = map[string]func(*batch.Item){
	"another message": func(it *batch.Item) { it.Message[0]++ },
	"another key":     func(it *batch.Item) { it.Key = signed(99, 0).Key },
	"s off by one":    func(it *batch.Item) { addToS(it, 1) },
	"s negated": func(it *batch.Item) {
		new(big.Int).Sub(btcec.S256().N, new(big.Int).SetBytes(it.Sig[32:])).FillBytes(it.Sig[32:])
	},
	"s is the order":       func(it *batch.Item) { btcec.S256().N.FillBytes(it.Sig[32:]) },
	"s out of range":       func(it *batch.Item) { copy(it.Sig[32:], bytes.Repeat([]byte{0xff}, 32)) },
	"r out of range":       func(it *batch.Item) { new(big.Int).Add(btcec.S256().P, big.NewInt(1)).FillBytes(it.Sig[:32]) },
	"r off the curve":      func(it *batch.Item) { big.NewInt(5).FillBytes(it.Sig[:32]) },
	"r is the key":         func(it *batch.Item) { copy(it.Sig[:32], it.Key[:]) },
	"key out of range":     func(it *batch.Item) { new(big.Int).Add(btcec.S256().P, big.NewInt(1)).FillBytes(it.Key[:]) },
	"key off the curve":    func(it *batch.Item) { big.NewInt(5).FillBytes(it.Key[:]) },
	"key is the generator": func(it *batch.Item) { btcec.S256().Gx.FillBytes(it.Key[:]) },
	"zeros":                func(it *batch.Item) { *it = batch.Item{} },
}

func TestEachDamage(t *testing.T) {
	for name, damage := range damages {
		items := good(200)
		damage(&items[77])
		items[150] = items[77]
		want := slices.Repeat([]bool{true}, len(items))
		want[77], want[150] = false, false
		assert.Equal(t, want, batch.Verify(items), name)
		assert.Equal(t, want[76:79], batch.Fallback(items[76:79]), name)
		assert.Equal(t, want[76:79], oneByOne(items[76:79]), name)
		assert.NotContains(t, batch.Verify(slices.Repeat(items[77:78], 10)), true, name)
	}
}

func TestOneForgeryIsFoundByHalving(t *testing.T) {
	items := good(300)
	addToS(&items[0], 1)
	weights := sha256.Sum256(nil)
	_, unsettled := batch.Search(items, bytes.Repeat(weights[:31], len(items)))
	assert.Less(t, unsettled, 10)
}

func TestAgreesWithSingleChecks(t *testing.T) {
	names := slices.Sorted(maps.Keys(damages))
	mootest.Property(t, func(t *rapid.T) {
		items := rapid.SliceOfN(rapid.SampledFrom(pool()), 1, 120).Draw(t, "items")
		want := slices.Repeat([]bool{true}, len(items))
		for _, i := range rapid.SliceOfN(rapid.IntRange(0, len(items)-1), 0, 12).Draw(t, "damaged") {
			damages[rapid.SampledFrom(names).Draw(t, "damage")](&items[i])
			want[i] = items[i].Holds()
		}
		require.Equal(t, want, batch.Verify(items))
	})
}

// signedWith signs with a chosen secret and nonce.
func signedWith(secret, nonce *big.Int, message int) batch.Item {
	curve := btcec.S256()
	even := func(k *big.Int, x []byte) *big.Int {
		var scalar btcec.ModNScalar
		scalar.SetByteSlice(k.Bytes())
		point := btcec.PrivKeyFromScalar(&scalar).PubKey()
		if point.X().FillBytes(x); point.Y().Bit(0) == 1 {
			return new(big.Int).Sub(curve.N, k)
		}
		return k
	}
	it := batch.Item{Message: sha256.Sum256(fmt.Append(nil, message))}
	secret, nonce = even(secret, it.Key[:]), even(nonce, it.Sig[:32])
	e := it.Challenge()
	s := new(big.Int).SetBytes(e[:])
	s.Mod(s.Add(s.Mul(s, secret), nonce), curve.N).FillBytes(it.Sig[32:])
	return it
}

// Equal and opposite points meet in the sums, where the usual formula divides by zero.
func TestNoncesThatEqualEachOtherTheirKeysAndTheGenerator(t *testing.T) {
	lambda, _ := new(big.Int).SetString("5363ad4cc05c30e0a5261c028812645a122e22ea20816678df02967c1b23bd72", 16)
	scalars := []*big.Int{big.NewInt(1), big.NewInt(2), big.NewInt(3), lambda, new(big.Int).Lsh(big.NewInt(1), 128), new(big.Int).Sub(btcec.S256().N, big.NewInt(1))}
	var items []batch.Item
	for i := range 8 * len(scalars) * len(scalars) {
		items = append(items, signedWith(scalars[i%len(scalars)], scalars[i/len(scalars)%len(scalars)], i))
	}
	want := slices.Repeat([]bool{true}, len(items))
	require.Equal(t, want, singly(items))
	assert.Equal(t, want, oneByOne(items))
	assert.Equal(t, want, batch.Fallback(items))
	for _, n := range []int{1, 2, 7, 40, len(items)} {
		for _, weights := range []string{"\x01", "\xff", "\x00", "0123456789abcdefg"} {
			assert.True(t, batch.Summing(items[:n], bytes.Repeat([]byte(weights), batch.WeightSize*n))(), "%d items", n)
		}
	}
	addToS(&items[9], 1)
	want[9] = false
	assert.Equal(t, want, batch.Verify(items))
}

func TestSumsOfEverySize(t *testing.T) {
	var items []batch.Item
	var weights []byte
	for i := range 3000 {
		items = append(items, signed(i, i))
		weights = append(weights, items[i].Sig[:batch.WeightSize]...)
	}
	assert.NotContains(t, oneByOne(items), false)
	for n := 1; n <= len(items); n += 1 + n/2 {
		assert.True(t, batch.Summing(items[:n], weights)(), n)
	}
}

// A large batch that fails is sampled, and then either halved or checked singly.
func TestLargeBatchesWithFewAndManyForgeries(t *testing.T) {
	for _, n := range []int{511, 512, 1091} {
		for _, every := range []int{1, 2, 17, 500, n - 1} {
			items, want := slices.Repeat(pool(), 4)[:n], slices.Repeat([]bool{true}, n)
			for i := 0; i < n; i += every {
				addToS(&items[i], 1)
				want[i] = false
			}
			assert.Equal(t, want, batch.Verify(items), "1 in %d of %d", every, n)
		}
	}
}

func TestBIP340Vectors(t *testing.T) {
	rows, err := csv.NewReader(bytes.NewReader(mootest.Vectors(t, "bip340.csv"))).ReadAll()
	require.NoError(t, err)
	all, want := good(100), slices.Repeat([]bool{true}, 100)
	for _, row := range rows[1:16] { // the later ones have messages of other lengths
		decode := func(i int) []byte { return mootest.Must(hex.DecodeString(row[i])) }
		it, holds := batch.Item{Key: [32]byte(decode(2)), Message: [32]byte(decode(4)), Sig: [64]byte(decode(5))}, row[6] == "TRUE"
		assert.Equal(t, append(want[:100:100], holds), batch.Verify(append(good(100), it)), "vector %s", row[0])
		all, want = append(all, it), append(want, holds)
	}
	assert.Equal(t, want, batch.Verify(all))
	assert.Equal(t, want, batch.Fallback(all))
	assert.Equal(t, want, oneByOne(all))
}

func FuzzVerify(f *testing.F) {
	f.Add(uint8(0), []byte{})
	f.Add(uint8(9), []byte{1, 0, 0, 7})
	f.Fuzz(func(t *testing.T, offset uint8, mask []byte) {
		items := good(12)
		for i, bits := range mask {
			at := int(offset) + i
			it := &items[at/128%len(items)]
			[][]byte{it.Key[:], it.Message[:], it.Sig[:32], it.Sig[32:]}[at%128/32][at%32] ^= bits
		}
		want := singly(items)
		require.Equal(t, want, batch.Verify(items))
		require.Equal(t, want, batch.Fallback(items))
		require.Equal(t, want, oneByOne(items))
	})
}

// BenchmarkSum gives the figures behind sumCost.
func BenchmarkSum(b *testing.B) {
	for _, n := range []int{4, 16, 64, 256, 1024} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			mootest.Cores(b, 1)
			items, weights := make([]batch.Item, n), make([]byte, n*batch.WeightSize)
			for i := range items {
				items[i] = signed(i, i)
				copy(weights[i*batch.WeightSize:], items[i].Sig[:batch.WeightSize])
			}
			sum := batch.Summing(items, weights)
			costs := mootest.Race(b, func() { sum() }, func() { oneByOne(items[:4]) })
			b.ReportMetric(4*float64(costs[0].Time)/float64(costs[1].Time), "single-checks")
		})
	}
}
