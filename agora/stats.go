package agora

import (
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// Stats is a snapshot of the activity in one country or in all (kind 30385). Anyone
// can sign it, so show only the result of [ResolveStats].
type Stats struct {
	moot.Meta
	Country    Country // or Global
	AllTime    Period
	Last7Days  Period
	Last30Days Period
	Last90Days Period
}

// A Period is the counts and leaderboards of one window of time. A count is nil
// if the snapshot leaves it out. Leaderboards are in order of rank.
type Period struct {
	Comments    *int64
	Authors     *int64
	ZapSats     *int64
	Zaps        *int64
	Submissions *int64

	TopPosters  []TopPoster
	TopHashtags []TopHashtag
	TopZapped   []TopZapped
	TopDonors   []TopDonor
	TopActions  []TopAction
}

// A TopPoster is an author ranked by comments.
type TopPoster struct {
	PubKey   string
	Comments int64
}

// A TopHashtag is a hashtag ranked by the comments that carry it.
type TopHashtag struct {
	Hashtag  string
	Comments int64
}

// A TopZapped is an author ranked by sats received.
type TopZapped struct {
	PubKey      string
	Sats        int64
	Posts       int64
	AverageSats int64 // for each post
	Zaps        int64 // zero in older snapshots
}

// A TopDonor is a payer ranked by sats given.
type TopDonor struct {
	PubKey string
	Sats   int64
	Zaps   int64
}

// A TopAction is an action ranked by submissions.
type TopAction struct {
	Action      moot.Address
	Title       string
	Submissions int64
	BountySats  int64
	ZapSats     int64
}

var (
	scopeType = wire.Scalar(func(slug string) (Country, error) {
		if c := Country(strings.TrimPrefix(slug, isoPrefix)); c.check() == nil {
			return c, nil
		}
		return "", wire.Rule("must end in a country's two-letter code in upper case, or ZZ")
	}, Country.id)

	countType          = wire.Pointer(wire.Amount)
	parseActionAddress = model.ParseAddressOf(KindAction)

	topPosterType = wire.Type[TopPoster]{
		Read: func(tag nostr.Tag) (r TopPoster, err error) {
			r.PubKey = wire.Item(tag, 1, wire.ParseHex, &err)
			readNumbers(tag, 2, &err, &r.Comments)
			return r, err
		},
		Write: func(r TopPoster) []string { return row(r.PubKey, r.Comments) },
	}
	topHashtagType = wire.Type[TopHashtag]{
		Read: func(tag nostr.Tag) (r TopHashtag, err error) {
			r.Hashtag = wire.At(tag, 1)
			readNumbers(tag, 2, &err, &r.Comments)
			return r, err
		},
		Write: func(r TopHashtag) []string { return row(r.Hashtag, r.Comments) },
	}
	topZappedType = wire.Type[TopZapped]{
		Read: func(tag nostr.Tag) (r TopZapped, err error) {
			r.PubKey = wire.Item(tag, 1, wire.ParseHex, &err)
			readNumbers(tag, 2, &err, &r.Sats, &r.Posts, &r.AverageSats, &r.Zaps)
			return r, err
		},
		Write: func(r TopZapped) []string { return row(r.PubKey, r.Sats, r.Posts, r.AverageSats, r.Zaps) },
	}
	topDonorType = wire.Type[TopDonor]{
		Read: func(tag nostr.Tag) (r TopDonor, err error) {
			r.PubKey = wire.Item(tag, 1, wire.ParseHex, &err)
			readNumbers(tag, 2, &err, &r.Sats, &r.Zaps)
			return r, err
		},
		Write: func(r TopDonor) []string { return row(r.PubKey, r.Sats, r.Zaps) },
	}
	topActionType = wire.Type[TopAction]{
		Read: func(tag nostr.Tag) (r TopAction, err error) {
			if r.Action, err = parseActionAddress(wire.At(tag, 1)); err != nil {
				return r, wire.Rule(err.Error()) // no other kind has a place here
			}
			r.Title = wire.At(tag, 2)
			readNumbers(tag, 3, &err, &r.Submissions, &r.BountySats, &r.ZapSats)
			return r, err
		},
		Write: func(r TopAction) []string {
			return append([]string{r.Action.String()}, row(r.Title, r.Submissions, r.BountySats, r.ZapSats)...)
		},
	}
)

// readNumbers reads the numbers at the end of a row. Missing numbers stay zero.
func readNumbers(tag nostr.Tag, from int, err *error, numbers ...*int64) {
	for i, n := range numbers {
		if wire.At(tag, from+i) != "" {
			*n = wire.Item(tag, from+i, wire.ParseInt64, err)
		}
	}
}

func row(first string, numbers ...int64) []string {
	items := []string{first}
	for _, n := range numbers {
		items = append(items, wire.FormatInt64(n))
	}
	return items
}

func (s *Stats) table(t *wire.Table) {
	model.Kind(t, &s.Meta, KindStats)
	if slug := wire.Value(t.Event().Tags, "d"); t.Reading() && (!strings.HasPrefix(slug, isoPrefix) || strings.Contains(slug, "-")) {
		t.NotMine("it is not about a country")
		return
	}
	wire.Essential(t, "d", &s.Country, scopeType)
	s.AllTime.table(t, &allTimeTags)
	s.Last7Days.table(t, &weekTags)
	s.Last30Days.table(t, &monthTags)
	s.Last90Days.table(t, &quarterTags)
}

// periodTags are the names of one window's tags, joined once rather than in each Parse.
type periodTags struct {
	comments, authors, zapSats, zaps, submissions         string
	topPoster, topHashtag, topZapped, topDonor, topAction string
}

var allTimeTags, weekTags, monthTags, quarterTags = tagsOf(""), tagsOf("_7d"), tagsOf("_30d"), tagsOf("_90d")

func tagsOf(suffix string) periodTags {
	return periodTags{
		"comment_cnt" + suffix, "author_cnt" + suffix, "zap_amount" + suffix, "zap_cnt" + suffix, "submission_cnt" + suffix,
		"top_poster" + suffix, "trending_hashtag" + suffix, "top_zapped" + suffix, "top_donor" + suffix, "top_action" + suffix,
	}
}

func (p *Period) table(t *wire.Table, tags *periodTags) {
	wire.Optional(t, tags.comments, &p.Comments, countType)
	wire.Optional(t, tags.authors, &p.Authors, countType)
	wire.Optional(t, tags.zapSats, &p.ZapSats, countType)
	wire.Optional(t, tags.zaps, &p.Zaps, countType)
	wire.Optional(t, tags.submissions, &p.Submissions, countType)
	wire.Repeated(t, tags.topPoster, &p.TopPosters, topPosterType)
	wire.Repeated(t, tags.topHashtag, &p.TopHashtags, topHashtagType)
	wire.Repeated(t, tags.topZapped, &p.TopZapped, topZappedType)
	wire.Repeated(t, tags.topDonor, &p.TopDonors, topDonorType)
	wire.Repeated(t, tags.topAction, &p.TopActions, topActionType)
}

// ParseStats reads a kind 30385 event. One whose "d" is not of the form
// "iso3166:XX" is moot.ErrWrongKind.
func ParseStats(ev *nostr.Event) (Stats, error) { return wire.Parse(ev, (*Stats).table) }

// Validate implements [moot.Model].
func (s Stats) Validate() error { return wire.Validate(s, (*Stats).table) }

// Build implements [moot.Model].
func (s Stats) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(s, author, at, (*Stats).table)
}
