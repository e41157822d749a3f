package journalist

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/alias"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/board"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/owner"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/settings"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Status is the API's status, less what only the process knows: its version and Tor.
type Status struct {
	Membership Membership        `json:"membership"`
	Network    *Network          `json:"network,omitempty"`
	Searches   querier.Allowance `json:"searches"`
	Sync       board.Sync        `json:"sync"`
	Traffic    Traffic           `json:"traffic"`
	Answering  owner.Answering   `json:"answering"`
	Unread     int               `json:"unread"`
	Problems   []notice.Notice   `json:"problems"`
}

type Membership struct {
	State          string    `json:"state"`
	SignInURL      string    `json:"signInUrl,omitempty"`
	VisibleAt      time.Time `json:"visibleAt,omitzero"`
	Nym            string    `json:"nym,omitempty"`
	Alias          string    `json:"alias,omitempty"`
	RevokedBecause string    `json:"revokedBecause,omitempty"`
}

type Network struct {
	Name           string        `json:"name"`
	Delivery       wire.Delivery `json:"delivery"`
	Members        int           `json:"members"`
	ReplySeconds   int           `json:"replySeconds"`
	MessageSeconds int           `json:"messageSeconds"`
}

type Traffic struct {
	Since         time.Time `json:"since"`
	SentBytes     int64     `json:"sentBytes"`
	ReceivedBytes int64     `json:"receivedBytes"`
	Requests      int64     `json:"requests"`
}

// Member is another pseudonym.
type Member struct {
	Nym            string    `json:"nym"`
	Alias          string    `json:"alias"`
	RevokedBecause string    `json:"revokedBecause,omitempty"`
	Filter         wire.Hash `json:"-"`
}

func (j *Journalist) Members() []Member {
	view, members := j.host.View(), []Member{}
	for nym, standing := range view.Peers {
		member := Member{Nym: nym.String(), Alias: alias.Of(nym), Filter: standing.Publication.Filter}
		if standing.Revoked {
			member.RevokedBecause = standing.Reason.String()
		}
		if nym != view.Nym {
			members = append(members, member)
		}
	}
	slices.SortFunc(members, func(a, b Member) int { return cmp.Compare(a.Alias, b.Alias) })
	return members
}

// Epoch is the manifest in force, or the last one known. It is nil before joining.
func (j *Journalist) Epoch() *wire.Epoch { return j.host.Epoch() }

// ClockOffset is the network's time less this machine's, or zero while they agree to within the tolerance.
func (j *Journalist) ClockOffset() time.Duration { return j.host.View().Offset.Duration() }

func (j *Journalist) Status() (Status, error) {
	status := Status{Traffic: Traffic{j.started.UTC(), j.client.Sent.Load(), j.client.Received.Load(), j.client.Requests.Load()}}
	err := table.View(j.host.Store, func(tx table.Tx) {
		status.Membership = j.describeMembership(tx)
		status.Network = j.describeNetwork()
		status.Searches = j.Allowance(tx)
		status.Sync = j.board.Progress(tx, status.Traffic.Requests > 0)
		status.Answering = j.Answering(tx)
		status.Unread = j.Unread(tx)
		status.Problems = j.problems(tx, status.Sync)
	})
	return status, err
}

func (j *Journalist) describeMembership(tx table.Tx) Membership {
	view := j.host.View()
	described := Membership{State: "none", SignInURL: j.SignInPage()}
	if view.Admitted() {
		described.Nym, described.Alias = view.Nym.String(), alias.Of(view.Nym)
	}
	switch standing := view.Peers[view.Nym]; {
	case standing.Revoked || j.RevocationTaken(tx):
		described.State, described.RevokedBecause = "revoked", standing.Reason.String()
	case view.Revoking:
		described.State = "revoking"
	case view.Admitted() && j.Announced(tx):
		described.State = "member"
	case view.Admitted():
		described.State = "waiting"
		if view.VisibleAt != 0 {
			_, heldUntil := j.host.Held()
			described.VisibleAt = max(view.VisibleAt, heldUntil).Time()
		}
	case described.SignInURL != "":
		described.State = "sign_in"
	case j.Joining(tx):
		described.State = "joining"
	}
	return described
}

func (j *Journalist) describeNetwork() *Network {
	view, epoch := j.host.View(), j.Epoch()
	if !view.Admitted() {
		return nil
	}
	reply := epoch.Params.ReplyGap + 3*epoch.Params.Period
	return &Network{
		Name: epoch.Name, Delivery: epoch.Params.Delivery, Members: len(view.Others),
		ReplySeconds: int(math.Ceil(reply.Duration().Seconds())), MessageSeconds: j.MessageSeconds(),
	}
}

func (j *Journalist) problems(tx table.Tx, progress board.Sync) []notice.Notice {
	problems := append(j.host.Notices.List(tx), j.board.Conditions(tx, progress)...)
	for _, code := range slices.Concat(j.Enrolment.Conditions(tx), j.Owner.Conditions(tx)) {
		problems = append(problems, notice.New(code, j.host.Clock(), code == notice.TokensLost))
	}
	slices.SortStableFunc(problems, func(a, b notice.Notice) int { return cmp.Compare(a.Code, b.Code) })
	return slices.CompactFunc(problems, func(a, b notice.Notice) bool { return a.Code == b.Code })
}

// Dismiss takes a warning off the status.
func (j *Journalist) Dismiss(code notice.Code) error {
	return table.Try(j.host.Store, func(tx table.Tx) error {
		if code == notice.TokensLost {
			j.DismissLoss(tx)
		}
		return j.host.Notices.Dismiss(tx, code)
	})
}

func (j *Journalist) Settings() (current settings.Settings, err error) {
	err = table.View(j.host.Store, func(tx table.Tx) { current = settings.Row.Get(tx) })
	return current, err
}

func (j *Journalist) SetSettings(chosen settings.Settings) error {
	if err := chosen.Check(); err != nil {
		return err
	}
	return table.Update(j.host.Store, func(tx table.Tx) { settings.Row.Set(tx, chosen) })
}
