package crossing

import (
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/netclient"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// The requests that each identity may make. Its client refuses all others.
var (
	EnrolmentRequests = netclient.Permit{Routes: []string{
		wire.RouteJoin, wire.RouteSignInStart, wire.RouteSignInEnd, wire.RouteAllowance, wire.RouteCommitments, wire.RouteTokens,
	}}
	BoardRequests = netclient.Permit{
		Routes: []string{wire.RouteManifests, wire.RouteBlocks, wire.RouteHead, wire.RouteFilters},
	}
	OwnerRequests = netclient.Permit{
		Routes: []string{wire.RouteRevoke},
		Posts:  []wire.Kind{wire.KindRecord, wire.KindReplies},
	}
	QuerierRequests = netclient.Permit{
		Routes: []string{wire.RouteReplies},
		Posts:  []wire.Kind{wire.KindQuery},
	}
	TalkRequests = netclient.Permit{
		Routes: []string{wire.RouteMailbox, wire.RoutePIR},
		Posts:  []wire.Kind{wire.KindSlot, wire.KindMailbox, wire.KindCoverKey},
	}
)
