// Package civic implements CivicOS, whose own server takes only [DialectClient]. Build
// writes the spec's form by default, so set the Dialect of each voice, action,
// commitment and completion that is meant for that server.
//
// CivicOS is residents' voices and comments on council decisions, the actions they
// take, and attestations that they are residents.
//
// Sign a [Voice] with moot.Sign, and call [ResolveTally] or [LoadTally] to count voices.
// A relay calls [CheckWrite]. Parsers and resolvers read every [Dialect].
//
// Anyone can make keys, so only the count of attested keys is meaningful. A [Trust]
// names the issuers whose attestations you accept.
//
// Spec: "Nostr Event Schema Reference", by Nicolas Lounsbury and the CivicOS
// project,
// https://github.com/lounsburynw/civicos/blob/main/docs/public/relay/nostr-events.md.
package civic
