package journalist

import (
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

var (
	aliasColours = strings.Fields(`Amber Azure Beige Bronze Cherry Cobalt Copper Coral Cream Crimson Ebony Emerald Garnet Golden
		Hazel Indigo Ivory Jade Lemon Lilac Mint Ochre Olive Onyx Pearl Plum Ruby Saffron Sienna Silver Teal Violet`)
	aliasAnimals = strings.Fields(`Albatross Badger Bison Condor Crane Dolphin Eagle Falcon Finch Gazelle Gecko Heron Ibex Jaguar
		Kestrel Koala Lark Lemur Lynx Marten Narwhal Ocelot Orca Otter Panda Pelican Puffin Raven Robin Swan Tapir Wren`)
)

// Alias is a pseudonym that people can say. It holds 40 of its bits: a label, not proof of identity.
func Alias(nym wire.Nym) string {
	return twoWords(nym[len(nym)-2:]) + " " + nym.String()[:6]
}

func twoWords(seed []byte) string {
	return aliasColours[int(seed[0])%len(aliasColours)] + " " + aliasAnimals[int(seed[1])%len(aliasAnimals)]
}
