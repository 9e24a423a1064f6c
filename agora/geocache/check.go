package geocache

import (
	"fmt"

	"github.com/nbd-wtf/go-nostr"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/internal/wire"
)

// Why a find is not verified, for errors.Is. A proof that is forged or
// malformed gives the error of moot.Verify or Validate instead.
const (
	ReasonNoProof     moot.Reason = "no proof"
	ReasonWrongKey    moot.Reason = "not signed with the cache's key"
	ReasonWrongFinder moot.Reason = "for another finder"
	ReasonWrongCache  moot.Reason = "for another cache"
)

// CheckFind returns nil if the log carries a proof that its author found this cache.
// Parse both from verified events, and use the current listing: changing its key
// makes earlier proofs invalid.
func (l Listing) CheckFind(log FoundLog) error {
	if canonical(log.Cache) != canonical(l.Address()) {
		return fmt.Errorf("log: %w", ReasonWrongCache)
	}
	return l.CheckProof(log.Proof, log.Author)
}

// CheckProof is [Listing.CheckFind] for a proof that was published on its own.
func (l Listing) CheckProof(proof *nostr.Event, finder string) error {
	if err := l.checkClaims(l.Address(), proof, finder); err != nil {
		return err
	}
	return aboutProof(moot.Verify(proof))
}

// checkClaims checks everything except the id and signature. The caller passes the
// listing's address, because computing it scans the tags.
func (l Listing) checkClaims(cache moot.Address, ev *nostr.Event, finder string) error {
	if ev == nil {
		return ReasonNoProof
	}
	proof, err := wire.ParseStrict(ev, (*Proof).table)
	switch {
	case err != nil:
	case l.VerificationKey == "" || proof.Author != l.VerificationKey:
		err = ReasonWrongKey
	case proof.Finder != finder:
		err = ReasonWrongFinder
	case canonical(proof.Cache) != canonical(cache):
		err = ReasonWrongCache
	}
	return aboutProof(err)
}

func aboutProof(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("proof: %w", err)
}
