// Package civic implements CivicOS: residents' voices and comments on council
// decisions, the actions they take, and attestations that they are residents. Sign a
// [Voice] with moot.Sign, and call [ResolveTally] or [LoadTally] to count voices. A
// relay calls [CheckWrite].
//
// CivicOS's own clients write forms that differ from its spec. Parsers and resolvers read
// all forms. Build writes the spec's form, unless a model's [Dialect] names another.
//
// Anyone can make keys, so only the count of attested keys is meaningful. A [Trust]
// names the issuers whose attestations you accept.
//
// Spec: "Nostr Event Schema Reference", by Nicolas Lounsbury and the CivicOS
// project,
// https://github.com/lounsburynw/civicos/blob/main/docs/public/relay/nostr-events.md.
package civic
