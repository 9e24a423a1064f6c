package communikey

import (
	"net/url"
	"path"
	"regexp"
	"strings"

	"github.com/nostrmoot/moot/internal/wire"
)

var blobName = regexp.MustCompile(`^([0-9a-fA-F]{64})(\.[0-9A-Za-z]{1,10})?$`)

// MediaURLs returns where the community's blossom servers would keep a file,
// to try when its own URL fails. media is the file's SHA-256, or a URL that
// ends in it. Check the hash of what comes back.
func (c Community) MediaURLs(media string) ([]string, error) {
	name := media
	if u, err := url.Parse(media); err == nil {
		name = path.Base(u.Path)
	}
	parts := blobName.FindStringSubmatch(name)
	if parts == nil {
		return nil, wire.Invalid("media", media, "must be a SHA-256 hash in hex, or a URL that ends in one")
	}
	var urls []string
	for _, server := range c.Blossom {
		u, err := url.Parse(server)
		if link, _ := wire.ParseURL(server); err != nil || link == "" {
			return nil, wire.Invalid("blossom", server, "must be an http or https URL")
		}
		urls = append(urls, u.JoinPath(strings.ToLower(parts[1])+parts[2]).String())
	}
	return urls, nil
}
