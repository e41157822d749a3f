package similar

import (
	_ "embed"
	"strings"
	"sync"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

//go:embed tables/nicknames.txt
var nicknameFile string

// nicknames gives Bill for William, and William for Bill. No key depends on it.
var nicknames = sync.OnceValue(func() map[string][]string {
	others := map[string][]string{}
	for _, entry := range names.Sections(nicknameFile)["nicknames"] {
		spellings := strings.Fields(entry)
		for _, nickname := range spellings[1:] {
			others[spellings[0]] = append(others[spellings[0]], nickname)
			others[nickname] = append(others[nickname], spellings[0])
		}
	}
	return others
})
