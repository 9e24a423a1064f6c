package batch

// A short is a scalar below 2^shortBits, lowest word first.
type short [3]uint64

const shortBits = 130

// bits returns n bits from a place on.
func (k *short) bits(place, n int) int {
	word, shift := place/64, place%64
	v := k[word] >> shift
	if shift+n > 64 && word+1 < len(k) {
		v |= k[word+1] << (64 - shift)
	}
	return int(v & (1<<n - 1))
}

// sparse writes k with odd digits below 2^(width-1) in size, and zeros between them.
func (k *short) sparse(width int, negative bool) (digits [shortBits + 1]int16) {
	for place, carry := 0, 0; place < len(digits); {
		if k.bits(place, 1) == carry {
			place++
			continue
		}
		digit := k.bits(place, width) + carry
		carry = digit >> (width - 1)
		if digit -= carry << width; negative {
			digit = -digit
		}
		digits[place] = int16(digit)
		place += width
	}
	return digits
}
