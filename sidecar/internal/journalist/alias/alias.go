// Package alias makes labels that people can say.
package alias

import (
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

var (
	colours = strings.Fields(`Amber Azure Beige Bronze Cherry Cobalt Copper Coral Cream Crimson Ebony Emerald Garnet Golden
		Hazel Indigo Ivory Jade Lemon Lilac Mint Ochre Olive Onyx Pearl Plum Ruby Saffron Sienna Silver Teal Violet`)
	animals = strings.Fields(`Albatross Badger Bison Condor Crane Dolphin Eagle Falcon Finch Gazelle Gecko Heron Ibex Jaguar
		Kestrel Koala Lark Lemur Lynx Marten Narwhal Ocelot Orca Otter Panda Pelican Puffin Raven Robin Swan Tapir Wren`)
)

// Of is a pseudonym that people can say. It holds 40 of its bits: a label, not proof of identity.
func Of(nym wire.Nym) string {
	return Words(nym[len(nym)-2:]) + " " + nym.String()[:6]
}

// Words names two random bytes.
func Words(seed []byte) string {
	return colours[int(seed[0])%len(colours)] + " " + animals[int(seed[1])%len(animals)]
}
