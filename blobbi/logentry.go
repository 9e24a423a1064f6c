package blobbi

import (
	"fmt"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A LogEntry is the original app's note of one act of care (kind 14919). A relay
// keeps only an author's newest, so write an [Interaction] instead where you can.
type LogEntry struct {
	moot.Meta
	Pet      string // the slug of one of the author's pets
	Action   LogAction
	Category string       // free text, such as "care" or "nutrition"
	Changes  []StatChange // at least one
	Content  string

	ExperienceGained    int
	CareStreak          int
	CarePoints          int
	ItemUsed            string
	ItemQuality         string
	ItemQuantity        int
	TimeOfDay           string
	MoodBefore          string
	MoodAfter           string
	AnimationPlayed     string
	SoundPlayed         string
	BonusApplied        string
	AchievementUnlocked string
	SpecialEvent        string
	MemoryCreated       string
	Quality             string
	EmotionTriggered    string
	SharedMemory        string
	Context             string
	AchievementProgress Pair
	SkillImproved       Pair
	BondIncreased       Pair
	SocialRole          Pair

	// Play.
	PlayMinutes    int
	GameType       string
	ToyUsed        string
	Location       string
	PlayPartner    string
	NewMoveLearned string

	// Cleaning.
	CleaningType     string
	WaterTemperature string
	SoapUsed         string
	GroomingTool     string
	SpecialEffect    string
	ScentApplied     string
	MoodBoost        string

	// Rest.
	SleepDuration int // the spec gives no unit
	RestType      string
	BedType       string
	LullabyPlayed string
	DreamType     string
	GrowthBonus   string
	DreamMemory   string
}

// A LogAction is what a [LogEntry] records. Parse keeps one that is not listed.
type LogAction string

// The actions of NIP-BB and its app.
const (
	LogFeed     LogAction = "feed"
	LogPlay     LogAction = "play"
	LogClean    LogAction = "clean"
	LogRest     LogAction = "rest"
	LogWake     LogAction = "wake"
	LogWarm     LogAction = "warm"
	LogCheck    LogAction = "check"
	LogSing     LogAction = "sing"
	LogTalk     LogAction = "talk"
	LogMedicine LogAction = "medicine"
	LogBreed    LogAction = "cruzar"
)

// A StatChange is what an act added to a stat.
type StatChange struct {
	Stat Stat
	By   int
}

// A Pair is a "<key>:<value>" tag.
type Pair struct{ Key, Value string }

var (
	logActionType = listed(LogFeed, LogPlay, LogClean, LogRest, LogWake, LogWarm, LogCheck, LogSing, LogTalk, LogMedicine, LogBreed)
	parseStat     = parseListed(StatHunger, StatHappiness, StatHealth, StatHygiene, StatEnergy, StatEggTemperature, StatShellIntegrity)

	statChangeType = wire.Verbatim(wire.Scalar(parseStatChange, func(c StatChange) string { return fmt.Sprintf("%s:%+d", c.Stat, c.By) }))

	pairType = wire.OmitZero(wire.Scalar(func(s string) (Pair, error) {
		key, value, ok := strings.Cut(s, ":")
		if !ok || key == "" {
			return Pair{}, wire.Rule("must be <key>:<value>")
		}
		return Pair{key, value}, nil
	}, func(p Pair) string { return p.Key + ":" + p.Value }))
)

func parseStatChange(s string) (StatChange, error) {
	const rule = "must be <stat>:<whole number>"
	name, number, _ := strings.Cut(s, ":")
	n, exact, ok := leadingInt(number)
	if !ok || name == "" || strings.Contains(number, ":") {
		return StatChange{}, wire.Rule(rule)
	}
	stat, err := parseStat(name)
	if !exact || int64(saturate(n)) != n {
		err = wire.Flaw(rule)
	}
	return StatChange{stat, saturate(n)}, err
}

func (e *LogEntry) table(t *wire.Table) {
	model.Kind(t, &e.Meta, KindLogEntry)
	originalTags(t)
	wire.Essential(t, "blobbi_id", &e.Pet, wire.Text)
	wire.Essential(t, "action", &e.Action, logActionType)
	wire.Required(t, "action_category", &e.Category, wire.Text)
	wire.Repeated(t, "stat_change", &e.Changes, statChangeType)
	t.Check(len(e.Changes) > 0, "stat_change", "", "is required")
	t.Content(&e.Content)

	optional(t, "experience_gained", &e.ExperienceGained, countType)
	optional(t, "care_streak", &e.CareStreak, countType)
	optional(t, "care_points", &e.CarePoints, countType)
	text(t, "item_used", &e.ItemUsed)
	text(t, "item_quality", &e.ItemQuality)
	optional(t, "item_quantity", &e.ItemQuantity, countType)
	text(t, "time_of_day", &e.TimeOfDay)
	text(t, "blobbi_mood_before", &e.MoodBefore)
	text(t, "blobbi_mood_after", &e.MoodAfter)
	text(t, "animation_played", &e.AnimationPlayed)
	text(t, "sound_played", &e.SoundPlayed)
	text(t, "bonus_applied", &e.BonusApplied)
	text(t, "achievement_unlocked", &e.AchievementUnlocked)
	text(t, "special_event", &e.SpecialEvent)
	text(t, "memory_created", &e.MemoryCreated)
	text(t, "interaction_quality", &e.Quality)
	text(t, "emotion_triggered", &e.EmotionTriggered)
	text(t, "shared_memory", &e.SharedMemory)
	text(t, "interaction_context", &e.Context)
	optional(t, "achievement_progress", &e.AchievementProgress, pairType)
	optional(t, "skill_improved", &e.SkillImproved, pairType)
	optional(t, "bond_increased", &e.BondIncreased, pairType)
	optional(t, "social_role", &e.SocialRole, pairType)

	optional(t, "play_duration", &e.PlayMinutes, countType)
	text(t, "game_type", &e.GameType)
	text(t, "toy_used", &e.ToyUsed)
	text(t, "location", &e.Location)
	text(t, "play_partner", &e.PlayPartner)
	text(t, "new_move_learned", &e.NewMoveLearned)

	text(t, "cleaning_type", &e.CleaningType)
	text(t, "water_temperature", &e.WaterTemperature)
	text(t, "soap_used", &e.SoapUsed)
	text(t, "grooming_tool", &e.GroomingTool)
	text(t, "special_effect", &e.SpecialEffect)
	text(t, "scent_applied", &e.ScentApplied)
	text(t, "mood_boost", &e.MoodBoost)

	optional(t, "sleep_duration", &e.SleepDuration, countType)
	text(t, "rest_type", &e.RestType)
	text(t, "bed_type", &e.BedType)
	text(t, "lullaby_played", &e.LullabyPlayed)
	text(t, "dream_type", &e.DreamType)
	text(t, "growth_bonus", &e.GrowthBonus)
	text(t, "dream_memory", &e.DreamMemory)
}

// ParseLogEntry reads a kind 14919 event.
func ParseLogEntry(ev *nostr.Event) (LogEntry, error) { return wire.Parse(ev, (*LogEntry).table) }

// Validate implements [moot.Model].
func (e LogEntry) Validate() error { return wire.Validate(e, (*LogEntry).table) }

// Build implements [moot.Model].
func (e LogEntry) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(e, author, at, (*LogEntry).table)
}
