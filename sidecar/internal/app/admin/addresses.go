package admin

import (
	"errors"
	"fmt"
	"net"
	"net/url"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// newAddresses are the services' addresses in a new or a recovered network.
type newAddresses struct {
	hub string
	// issuers is empty if the offers name them.
	issuers []string
	// onionKeys are by the name of the service's folder.
	onionKeys map[string][]byte
	trial     bool
}

// makeAddresses makes an onion address for each one that was not given. count applies if no issuer was.
func makeAddresses(hub string, issuers []string, count int, offers []netsetup.Offer) (made newAddresses, err error) {
	if len(offers) > 0 && len(issuers) > 0 {
		return made, errOffersNameIssuers
	}
	addresses := append([]string{hub}, issuers...)
	for _, offer := range offers {
		addresses = append(addresses, offer.Address)
	}
	if len(addresses) == 1 {
		addresses = append(addresses, make([]string, count)...)
	}
	made.onionKeys = map[string][]byte{}
	for index := range addresses {
		if addresses[index] == "" {
			folder := netsetup.HubFolder
			if index > 0 {
				folder = netsetup.IssuerFolder(index-1, len(addresses)-1)
			}
			made.onionKeys[folder], addresses[index], err = newOnionAddress()
			if err != nil {
				return made, err
			}
		}
		loopback, err := checkServiceAddress(addresses[index])
		if err != nil {
			return made, err
		}
		if index > 0 && loopback != made.trial {
			return made, errPartlyOnLoopback
		}
		made.trial = loopback
	}
	made.hub = addresses[0]
	if len(offers) == 0 {
		made.issuers = addresses[1:]
	}
	return made, nil
}

var (
	errOffersNameIssuers = errors.New("offers name their issuers: leave out --issuer and --issuers")
	errPartlyOnLoopback  = errors.New("a trial has the hub and every issuer on loopback: give both --hub and --issuer, or neither")
)

func newOnionAddress() (key []byte, address string, err error) {
	key, hostname, err := tor.NewOnionKey()
	return key, "http://" + hostname, err
}

// checkServiceAddress refuses an address that no sidecar would contact.
func checkServiceAddress(address string) (loopback bool, err error) {
	parsed, err := url.Parse(address)
	if err == nil && wire.ValidateAddress(address) == nil {
		loopback = parsed.Hostname() == "localhost" || net.ParseIP(parsed.Hostname()).IsLoopback()
		if loopback || parsed.Scheme == "https" || tor.IsOnionHostname(parsed.Hostname()) {
			return loopback, nil
		}
	}
	return false, fmt.Errorf("%q is not a service's address: use http://NAME.onion, https://HOST or http://127.0.0.1:PORT, with no path", address)
}
