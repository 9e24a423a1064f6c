package avatar_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nostrmoot/moot/agora/avatar"
	"github.com/nostrmoot/moot/internal/test/mootest"
)

func TestModelRules(t *testing.T) {
	mootest.CheckModel(t, avatar.Profile{Shape: "👨‍👩‍👧‍👦"}, avatar.ParseProfile)
}

func TestAnythingButOneEmojiIsACircleAndStillValid(t *testing.T) {
	for _, content := range []string{``, `{}`, `{"shape":"star"}`, `{"shape":"🌙🌙"}`, `{"shape":"猫"}`, `{"shape":7}`, `{ "shape": null }`} {
		ev := mootest.Raw("ana", 0, 0, content)
		require.NoError(t, avatar.Validate(ev), content)
		p := mootest.Must(avatar.ParseProfile(ev))
		assert.Empty(t, p.Mask(), content)
		mootest.CheckRebuilds(t, ev, p)
	}
}

func TestSettingAndClearingLeaveTheRest(t *testing.T) {
	const rest = `"name":"A <&> \u00e9","n":12345678901234567890123,"x":{"b": 1,"a":[]}`
	p := mootest.Must(avatar.ParseProfile(mootest.Raw("ana", 0, 0, `{"shape":"star",`+rest+`}`)))
	p.Shape = "🍄"
	assert.Equal(t, `{"shape":"🍄",`+rest+`}`, mootest.Sign("ana", 0, p).Content)
	p.Shape = ""
	assert.Equal(t, `{`+rest+`}`, mootest.Sign("ana", 0, p).Content)
	p.Shape = "hi🌙"
	mootest.RequireProblem(t, p.Validate(), "shape")
}

func TestContentThatAnEditWouldDestroyIsRefused(t *testing.T) {
	_, err := avatar.ParseProfile(mootest.Raw("ana", 0, 0, `{"name":"Ana"`))
	mootest.RequireProblem(t, err, "content")
}

func TestNobodyIsNotEverybody(t *testing.T) {
	assert.Empty(t, avatar.Filters())
	assert.True(t, avatar.Filters(mootest.Pub("ana")).Match(mootest.Raw("ana", 0, 0, "{}")))
}
