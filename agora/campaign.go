package agora

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/internal/bitcoin"
	"github.com/nostrmoot/moot/internal/wire"
	"github.com/nostrmoot/moot/internal/wire/model"
)

// A Campaign asks for donations in bitcoin (kind 33863). Its author is the
// beneficiary, and closes it with moot.Delete. Anyone can sign one.
//
// The total raised is what BitcoinAddress has received on chain, which this package
// does not look up. With only a SilentPaymentCode there is no total to show.
type Campaign struct {
	moot.Meta
	Slug    string // the "d" tag; if empty, made from the title and the time
	Title   string
	Summary string
	Banner  string // an https URL; its "imeta" tag goes in Extra

	// At least one of these is required. Both are for mainnet.
	BitcoinAddress    string // bc1q… or bc1p…
	SilentPaymentCode string // sp1…

	GoalUSD     int64 // whole US dollars; zero is no goal
	Country     Country
	Topics      []string
	Marked      bool            // has the "agora" marker, which the app's activity feed needs
	PublishedAt nostr.Timestamp // if zero in a new campaign, when it is signed
	Content     string          // Markdown
	Group       moot.Address    // the kind 34550 group that it is for, if any; a claim
}

var (
	campaignTopicType = topicsExcept()

	bannerType = wire.String(func(s string) (string, error) {
		if _, err := wire.ParseURL(s); err != nil || s != "" && !strings.EqualFold(s[:len("https")], "https") {
			return "", wire.Rule("must be an https URL")
		}
		return s, nil
	})

	goalType = wire.OmitZero(wire.Scalar(func(s string) (int64, error) {
		if n, err := wire.ParseInt64(s); err == nil && n > 0 {
			return n, nil
		}
		return 0, wire.Rule("must be a whole number of US dollars, above zero")
	}, wire.FormatInt64))
)

func (c *Campaign) table(t *wire.Table) {
	model.Kind(t, &c.Meta, KindCampaign)
	if !t.Reading() {
		if c.Slug == "" {
			c.Slug = newSlug(t, c.Title, "campaign")
		}
		if c.Event == nil {
			c.PublishedAt = cmp.Or(c.PublishedAt, t.Event().CreatedAt)
		}
	}
	wire.Essential(t, "d", &c.Slug, wire.Text)
	wire.Essential(t, "title", &c.Title, wire.Text)
	wire.Optional(t, "summary", &c.Summary, wire.Text)
	wire.Optional(t, "banner", &c.Banner, bannerType)
	if old := fieldOf(c.Event, "banner", bannerType); old != "" && old != c.Banner {
		t.Drop(func(tag nostr.Tag) bool { return wire.At(tag, 0) == "imeta" && slices.Contains(tag, "url "+old) })
	}
	c.walletTable(t)
	wire.Optional(t, "goal", &c.GoalUSD, goalType)
	if wire.Optional(t, "i", &c.Country, countryType) {
		companion(t, c.Country != fieldOf(c.Event, "i", countryType), "k", isoKind)
	}
	groupTable(t, c.Event, &c.Group)
	topicsTable(t, c.Event, &c.Marked, &c.Topics, campaignTopicType)
	wire.Optional(t, "published_at", &c.PublishedAt, momentType)
	t.Alt("Fundraising campaign: " + c.Title)
	t.Content(&c.Content)
}

// walletTable makes a campaign with any doubtful "w" unreadable, so that no two
// apps can send a donation to different places.
func (c *Campaign) walletTable(t *wire.Table) {
	for i, tag := range t.Unread() {
		if tag[0] != "w" {
			continue
		}
		value, field := wire.At(tag, 1), &c.BitcoinAddress
		if bitcoin.LooksLikeCode(value) {
			field = &c.SilentPaymentCode
		}
		t.Need(value != "", "w", "", "must not be empty")
		t.Need(*field == "", "w", "", "must not be a second address or a second silent-payment code")
		*field = value
		t.Use(i)
	}
	if invalid, ok := errors.AsType[*moot.InvalidError](c.checkWallet()); ok {
		for _, p := range invalid.Problems {
			t.Need(false, p.Field, p.Value, p.Rule)
		}
	}
	for _, value := range []string{c.BitcoinAddress, c.SilentPaymentCode} {
		if !t.Reading() && value != "" {
			wire.Put(t, "w", value, wire.Text)
		}
	}
}

func (c Campaign) checkWallet() error {
	if c.BitcoinAddress == "" && c.SilentPaymentCode == "" {
		return wire.Invalid("w", "", "is required: a bitcoin address, a silent-payment code, or both")
	}
	check := func(value string, rule func(string) error) error {
		if err := rule(value); value != "" && err != nil {
			// Not quoted: a wallet's private key is easily pasted here by mistake.
			return wire.Invalid("w", "", err.Error())
		}
		return nil
	}
	return model.Join(check(c.BitcoinAddress, bitcoin.CheckAddress), check(c.SilentPaymentCode, bitcoin.CheckCode))
}

// PaymentLink returns the "bitcoin:" link for a wallet or a QR code. It fails if the
// address or the code is wrong, which in a parsed campaign they never are.
func (c Campaign) PaymentLink() (string, error) {
	if err := c.checkWallet(); err != nil {
		return "", err
	}
	link := "bitcoin:" + c.BitcoinAddress
	if c.SilentPaymentCode != "" {
		link += "?sp=" + c.SilentPaymentCode
	}
	return link, nil
}

// ParseCampaign reads a kind 33863 event. It fails unless every "w" tag is right.
func ParseCampaign(ev *nostr.Event) (Campaign, error) { return wire.Parse(ev, (*Campaign).table) }

// Validate implements [moot.Model].
func (c Campaign) Validate() error { return wire.Validate(c, (*Campaign).table) }

// Build implements [moot.Model].
func (c Campaign) Build(author string, at nostr.Timestamp) (*nostr.Event, error) {
	return wire.Build(c, author, at, (*Campaign).table)
}
