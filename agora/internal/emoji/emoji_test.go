package emoji_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/nostrmoot/moot/agora/internal/emoji"
)

func TestIs(t *testing.T) {
	const scotland = "🏴\U000E0067\U000E0062\U000E0073\U000E0063\U000E0074\U000E007F"
	for _, s := range []string{"🌙", "❤️", "❤", "🇰🇪", "👍🏽", "👨‍👩‍👧‍👦", "🏳️‍🌈", "1️⃣", scotland, "👩🏻‍❤️‍💋‍👨🏼"} {
		assert.True(t, emoji.Is(s), "%+q", s)
	}
	for _, s := range []string{
		"", "circle", "blobbi:1", "4", "42", "é", "猫", "hi🌙", "🌙🌙", " 🌙", "🌙\n", "🇰", "🇰🇪🇰🇪", "🌙\u200d", "🌙\u0301", "\ufe0f", "\xff",
		strings.Repeat("🌙\u200d", 7) + "🌙",
	} {
		assert.False(t, emoji.Is(s), "%+q", s)
	}
}
