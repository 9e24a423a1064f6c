// Package civic is CivicOS: residents' voices and comments on what a council
// decides, the actions they take, and who is attested to live there. Sign a
// [Voice] with moot.Sign, and call [ResolveTally] or [LoadTally] to count. A
// relay calls [CheckWrite].
//
// CivicOS's own clients write other forms than its spec describes. Parsers and
// resolvers read them all. Build writes the spec's, unless a model's [Dialect]
// asks for another.
//
// Anyone can make keys, so a count means little until it is split by who is
// attested. A [Trust] names the issuers whose word you take.
//
// Spec: "Nostr Event Schema Reference", by Nicolas Lounsbury and the CivicOS
// project, https://github.com/lounsburynw/civicos/blob/main/docs/public/relay/nostr-events.md.
package civic
