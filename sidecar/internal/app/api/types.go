package api

import (
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/share"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/talk"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
)

// These are the schemas of the same names that no other package defines.

// TorOff is the state of a sidecar that reaches this machine only.
const TorOff = "off"

type Status struct {
	Version string `json:"version"`
	journalist.Status
	Tor tor.Status `json:"tor"`
}

// The states of a Check.
const (
	CheckOK      = "ok"
	CheckWarning = "warning"
	CheckFailed  = "failed"
)

// Check is one of the doctor's findings.
type Check struct {
	Name  string `json:"name"`
	State string `json:"state"`
	// Detail says what was found and, unless all is well, what to mend.
	Detail string `json:"detail"`
}

type Checks struct {
	Checks []Check `json:"checks"`
}

type Join struct {
	Invitation string `json:"invitation"`
}

type Ticket struct {
	URL string `json:"url"`
}

type RecoveryCode struct {
	Code string `json:"code"`
}

type Members struct {
	Members []journalist.Member `json:"members"`
}

type Catalog struct {
	Kind     string           `json:"kind"`
	Projects []corpus.Project `json:"projects"`
}

type SuggestionRequest struct {
	Prefix   string   `json:"prefix"`
	Projects []string `json:"projects,omitempty"`
}

type DocumentRequest struct {
	Project string `json:"project"`
	ID      string `json:"id"`
	Routing string `json:"routing,omitempty"`
}

type Names struct {
	Names []share.Name `json:"names"`
}

type PublishRequest struct {
	Preview   *string           `json:"preview,omitempty"`
	Selection *corpus.Selection `json:"selection,omitempty"`
}

type SearchRequest struct {
	Names []Term `json:"names"`
}

type Searches struct {
	Searches []querier.Search `json:"searches"`
}

type EstimateRequest struct {
	Text         string `json:"text"`
	Conversation string `json:"conversation,omitempty"`
}

type ConversationRequest struct {
	Search        string `json:"search"`
	Nym           string `json:"nym"`
	Text          string `json:"text"`
	AttachMatches bool   `json:"attachMatches,omitempty"`
}

type MessageRequest struct {
	Text          string `json:"text"`
	AttachMatches bool   `json:"attachMatches,omitempty"`
}

type Conversations struct {
	Conversations []talk.Conversation `json:"conversations"`
}

type Expiry struct {
	ExpireAfterSeconds int `json:"expireAfterSeconds"`
}
