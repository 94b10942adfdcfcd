// Package origin tells whether a host or an address lies in a domain or a range.
package origin

import (
	"net/netip"
	"slices"
	"strings"

	"golang.org/x/net/idna"
)

// IsPlace reports whether text is a domain, an address or an address range.
func IsPlace(text string) bool {
	_, isRange := readRange(text)
	_, isDomain := readDomain(text)
	return isRange || isDomain
}

// Within reports whether from is the domain place or a subdomain of it, or an
// address in the range place. It is not known for an address against a domain
// or the reverse, nor for text that is neither.
func Within(from, place string) (within, known bool) {
	if network, isRange := readRange(place); isRange {
		address, err := netip.ParseAddr(from)
		return network.Contains(address.WithZone("").Unmap()), err == nil
	}
	host, isHost := readDomain(from)
	domain, isDomain := readDomain(place)
	return host == domain || strings.HasSuffix(host, "."+domain), isHost && isDomain
}

func readRange(text string) (netip.Prefix, bool) {
	network, err := netip.ParsePrefix(text)
	if address, addressErr := netip.ParseAddr(text); addressErr == nil {
		network, err = netip.PrefixFrom(address, address.BitLen()), nil
	}
	const mappingBits = 96
	if network.Addr().Is4In6() && network.Bits() >= mappingBits {
		network = netip.PrefixFrom(network.Addr().Unmap(), network.Bits()-mappingBits)
	}
	return network, err == nil
}

var hostNames = idna.New(idna.MapForLookup(), idna.StrictDomainName(false), idna.CheckHyphens(false))

func readDomain(text string) (string, bool) {
	ascii, err := hostNames.ToASCII(text)
	ascii = strings.TrimSuffix(ascii, ".")
	labels := strings.Split(ascii, ".")
	last := labels[len(labels)-1]
	// A last label that starts with a digit is some odd spelling of an address.
	return ascii, err == nil && !slices.Contains(labels, "") && (last[0] < '0' || last[0] > '9') &&
		strings.Trim(ascii, "abcdefghijklmnopqrstuvwxyz0123456789-_.") == ""
}
