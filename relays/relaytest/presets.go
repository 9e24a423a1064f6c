package relaytest

import "time"

// Presets returns the configuration of each relay that this package models. They
// follow those relays' source code and default settings.
func Presets() []Config {
	return []Config{
		Khatru(), OldKhatru(), KhatruWithPolicies(), Strfry(), StrfryWithLogin(),
		Nostream(), NostreamWithLogin(), NostrRsRelay(), NostrRsRelayWithLogin(), NostrRelayJS(), Budabit(),
	}
}

// Khatru is khatru 0.19.1 on eventstore's SQLite or PostgreSQL.
func Khatru() Config {
	return Config{
		Name: "khatru", Prune: true, Refusal: ByNoticeAndEOSE,
		MaxEvents: 100, MaxIDs: 500, MaxAuthors: 500, MaxKinds: 10, MaxTagValues: 100, MaxMessageLength: 512_000,
	}
}

// OldKhatru is [Khatru] on eventstore before 0.17.4, which takes ten tag values.
func OldKhatru() Config {
	c := Khatru()
	c.Name, c.MaxTagValues = "old khatru", 10
	return c
}

// KhatruWithPolicies is [Khatru] with its recommended rate limit. Shorten
// RateLimit.Period to keep a test quick.
func KhatruWithPolicies() Config {
	c := Khatru()
	c.Name, c.RateLimit = "khatru with policies", RateLimit{Burst: 100, Refill: 20, Period: time.Minute}
	return c
}

// Strfry is strfry up to 1.1.1. It refuses events over three years old, so give
// it older fixtures through [Start] or [Relay.Add].
func Strfry() Config {
	return Config{
		Name: "strfry", Prune: true, NIP11: true, NIP77: true, ClosedPrefix: "ERROR: ", StrictFilters: true, AnswerWhenFull: true,
		MaxEvents: 500, MaxTagConditions: 3, MaxValueLength: 255, MaxSubscriptions: 200, MaxMessageLength: 131_072,
		EventRules: EventRules{
			MaxSize: 65_536, MaxTags: 2000, MaxValueLength: 1024, Strict: true,
			MaxAge: 3 * 365 * 24 * time.Hour, MaxEphemeralAge: time.Minute, MaxAhead: 15 * time.Minute,
		},
	}
}

// StrfryWithLogin is strfry after 1.1.1, which guards the private kinds.
func StrfryWithLogin() Config {
	c := Strfry()
	c.Name, c.Login = "strfry with login", LoginOnDemand
	return c
}

// Nostream is nostream. Shorten RateLimit.Period to keep a test quick.
func Nostream() Config {
	return Config{
		Name: "nostream", Prune: true, Refusal: ByNotice,
		MaxFilters: 10, MaxSubscriptions: 10, MaxMessageLength: 524_288,
		RateLimit: RateLimit{Burst: 240, Refill: 240, Period: time.Minute, EveryMessage: true, Refusal: ByNotice},
	}
}

// NostreamWithLogin is [Nostream] with restrictedReads.
func NostreamWithLogin() Config {
	c := Nostream()
	c.Name, c.Login = "nostream with login", LoginOnDemand
	return c
}

// NostrRsRelay is nostr-rs-relay, which has no cap on a page. As in version 0.9, it
// sends no EOSE for a request whose filters all have a limit of 0.
func NostrRsRelay() Config {
	return Config{Name: "nostr-rs-relay", Prune: true, NoEOSEForLimitZero: true}
}

// NostrRsRelayWithLogin is [NostrRsRelay] with nip42_dms, in a version that does
// not confirm a login.
func NostrRsRelayWithLogin() Config {
	c := NostrRsRelay()
	c.Name, c.Login, c.NoLoginOK = "nostr-rs-relay with login", LoginInSilence, true
	return c
}

// NostrRelayJS is npm's @nostr-relay/core 0.0.40, which applies a deletion but
// neither stores nor forwards it.
func NostrRelayJS() Config {
	return Config{
		Name: "nostr-relay for JavaScript", Prune: true, DropDeletions: true, Refusal: ByNotice,
		MaxEvents: 1000, MaxIDs: 1000, MaxAuthors: 1000, MaxKinds: 20, MaxTagValues: 256, MaxValueLength: 1024, MaxSubscriptions: 20,
	}
}

// Budabit is the limits of that app's own strfry, by its runbook. It has none of that relay's write policy.
func Budabit() Config {
	c := Strfry()
	c.Name, c.MaxFilters, c.MaxKinds, c.MaxEvents, c.MaxSubscriptions = "Budabit's strfry", 5, 10, 200, 10
	return c
}
