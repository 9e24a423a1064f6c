package relays

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/netip"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/nostrmoot/moot/internal/wire"
)

// ErrPrivateAddress is a relay that a link or an event names, and whose address is
// not on the public internet. See [AllowPrivateAddresses].
var ErrPrivateAddress = errors.New("the address is private or loopback")

type dialFunc = func(ctx context.Context, network, address string) (net.Conn, error)

// guarded returns the client for a relay that a stranger may have named, which
// connects to no private address.
func guarded(client *http.Client, host string) *http.Client {
	if inBrowser {
		return client // which resolves names itself, and has rules of its own
	}
	transport := transportOf(client).Clone()
	if transport.DialContext == nil {
		transport.DialContext = (&net.Dialer{}).DialContext
	}
	transport.DialContext = guardDial(transport.DialContext, host)
	if transport.DialTLSContext != nil {
		transport.DialTLSContext = guardDial(transport.DialTLSContext, host)
	}
	safe := *client
	safe.Transport = transport
	return &safe
}

// transportOf returns nil for a transport whose dialling cannot be watched.
func transportOf(client *http.Client) *http.Transport {
	transport, _ := cmp.Or(client.Transport, http.DefaultTransport).(*http.Transport)
	return transport
}

// guardDial checks the addresses that the dialer itself finds for the host, so a
// name cannot change between the check and the dial. It looks up nothing of its
// own: that would show the host to the local network when the dialer is Tor.
func guardDial(dial dialFunc, host string) dialFunc {
	return func(ctx context.Context, network, address string) (net.Conn, error) {
		ctx, stop := context.WithCancelCause(ctx)
		defer stop(nil)
		var ours atomic.Bool // the name being looked up, which may be a proxy's instead
		conn, err := dial(httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
			DNSStart: func(info httptrace.DNSStartInfo) { ours.Store(strings.EqualFold(info.Host, host)) },
			DNSDone: func(info httptrace.DNSDoneInfo) {
				if ours.Load() && slices.ContainsFunc(info.Addrs, func(found net.IPAddr) bool {
					ip, _ := netip.AddrFromSlice(found.IP)
					return !isPublic(ip)
				}) {
					stop(fmt.Errorf("%w: %s", ErrPrivateAddress, wire.Quote(host)))
				}
			},
		}), network, address)
		if cause := context.Cause(ctx); errors.Is(cause, ErrPrivateAddress) {
			if conn != nil {
				_ = conn.Close()
			}
			return nil, cause
		}
		return conn, err
	}
}

// checkHost refuses a host that is private on its face.
func checkHost(host string) error {
	name := strings.ToLower(strings.TrimSuffix(host, "."))
	last := name[strings.LastIndex(name, ".")+1:]
	// Some resolvers read "2130706433" and "0x7f.1" as addresses, and map other scripts' digits and dots to ours.
	public := last != name && last != "" && last[0] >= 'a' && last[0] <= 'z' &&
		!strings.ContainsFunc(name, func(r rune) bool { return r > '~' }) &&
		!slices.Contains([]string{"localhost", "local", "localdomain", "internal", "lan", "home", "arpa"}, last)
	if ip, err := netip.ParseAddr(name); err == nil {
		public = isPublic(ip)
	}
	if !public {
		return fmt.Errorf("%w: %s", ErrPrivateAddress, wire.Quote(host))
	}
	return nil
}

// special are ranges that netip takes for global, but that are not reached over the
// internet, or that carry an IPv4 address inside.
var special = []netip.Prefix{
	netip.MustParsePrefix("0.0.0.0/8"), netip.MustParsePrefix("100.64.0.0/10"), netip.MustParsePrefix("192.0.0.0/24"),
	netip.MustParsePrefix("198.18.0.0/15"), netip.MustParsePrefix("240.0.0.0/4"), netip.MustParsePrefix("::/96"),
	netip.MustParsePrefix("64:ff9b:1::/48"), netip.MustParsePrefix("2001::/32"), netip.MustParsePrefix("2002::/16"), netip.MustParsePrefix("fec0::/10"),
}

var nat64 = netip.MustParsePrefix("64:ff9b::/96")

func isPublic(ip netip.Addr) bool {
	if ip = ip.Unmap().WithZone(""); nat64.Contains(ip) {
		ip = netip.AddrFrom4([4]byte(ip.AsSlice()[12:]))
	}
	return ip.IsGlobalUnicast() && !ip.IsPrivate() && !slices.ContainsFunc(special, func(p netip.Prefix) bool { return p.Contains(ip) })
}
