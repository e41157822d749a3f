package crossing

import "github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"

// SearchLife is how long a search's replies are read.
func SearchLife(p wire.Params) wire.Span { return 2*p.Retention + p.Window }

// OpeningLife is how long after a search its querier can start a conversation.
func OpeningLife(p wire.Params) wire.Span { return 4 * p.Retention }

// PrekeyLife is how long an owner listens for one.
func PrekeyLife(p wire.Params) wire.Span { return OpeningLife(p) + p.Retention }
