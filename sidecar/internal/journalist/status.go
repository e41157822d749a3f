package journalist

import (
	"cmp"
	"slices"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/wallet"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Status is the API's status, less what only the process knows: its version and Tor.
type Status struct {
	Membership Membership `json:"membership"`
	Network    *Network   `json:"network,omitempty"`
	Searches   Allowance  `json:"searches"`
	Sync       Sync       `json:"sync"`
	Traffic    Traffic    `json:"traffic"`
	Answering  Answering  `json:"answering"`
	Unread     int        `json:"unread"`
	Problems   []Notice   `json:"problems"`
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

type Allowance struct {
	Left     int       `json:"left"`
	Quota    int       `json:"quota"`
	RenewsAt time.Time `json:"renewsAt,omitzero"`
}

type Sync struct {
	Hub              string    `json:"hub"`
	LastAt           time.Time `json:"lastAt,omitzero"`
	CaughtUp         bool      `json:"caughtUp"`
	CollectionsHeld  int       `json:"collectionsHeld"`
	CollectionsTotal int       `json:"collectionsTotal"`
}

type Traffic struct {
	Since         time.Time `json:"since"`
	SentBytes     int64     `json:"sentBytes"`
	ReceivedBytes int64     `json:"receivedBytes"`
	Requests      int64     `json:"requests"`
}

type Answering struct {
	Paused        bool `json:"paused"`
	DailyCap      int  `json:"dailyCap"`
	AnsweredToday int  `json:"answeredToday"`
	Waiting       int  `json:"waiting"`
}

// Member is another pseudonym.
type Member struct {
	Nym            string    `json:"nym"`
	Alias          string    `json:"alias"`
	RevokedBecause string    `json:"revokedBecause,omitempty"`
	Filter         wire.Hash `json:"-"`
}

func (j *Journalist) Members() []Member {
	view, members := j.view(), []Member{}
	for nym, standing := range view.peers {
		member := Member{Nym: nym.String(), Alias: Alias(nym), Filter: standing.Publication.Filter}
		if standing.Revoked {
			member.RevokedBecause = standing.Reason.String()
		}
		if nym != view.nym {
			members = append(members, member)
		}
	}
	slices.SortFunc(members, func(a, b Member) int { return cmp.Compare(a.Alias, b.Alias) })
	return members
}

// Epoch is the manifest in force, or the last one known. It is nil before joining.
func (j *Journalist) Epoch() *wire.Epoch { return j.nearestEpoch() }

// ClockOffset is the network's time less this machine's, to within a period.
func (j *Journalist) ClockOffset() time.Duration { return j.view().chain.Offset.Duration() }

// Tokens accounts for the current epoch's tokens.
func (j *Journalist) Tokens() (ledger wallet.Ledger, err error) {
	if epoch := j.nearestEpoch(); epoch != nil {
		err = table.View(j.store, func(tx table.Tx) { ledger = wallet.LedgerOf(tx, epoch.Epoch) })
	}
	return ledger, err
}

func (j *Journalist) Status() (Status, error) {
	view := j.view()
	status := Status{
		Traffic:  Traffic{j.started.UTC(), j.client.Sent.Load(), j.client.Received.Load(), j.client.Requests.Load()},
		Problems: append([]Notice{}, j.troubles.list()...),
	}
	err := table.View(j.store, func(tx table.Tx) {
		status.Membership, status.Sync = j.describeMembership(tx, view), j.describeSync(tx, view, status.Problems)
		chosen, counts := settings.Get(tx), tally.Get(tx)
		status.Answering = Answering{chosen.Paused, chosen.DailyCap, counts.answeredOn(j.now()), counts.Waiting}
		conversations.Each(tx, nil, func(_ []byte, c conversation) { status.Unread += c.Unread })
		if epoch := j.nearestEpoch(); view.admitted() {
			params := epoch.Params
			status.Searches = Allowance{searchesLeft(tx, epoch), int(params.Quotas[wire.ForSearch]), epoch.End.Time()}
			status.Network = &Network{
				Name: epoch.Name, Delivery: params.Delivery, Members: len(view.others),
				ReplySeconds: wholeSeconds((params.ReplyGap + 3*params.Period).Duration()), MessageSeconds: j.delaySeconds(1, 1),
			}
		}
		status.Problems = append(status.Problems, j.storedNotices(tx, view, status)...)
	})
	slices.SortFunc(status.Problems, func(a, b Notice) int { return cmp.Compare(a.Code, b.Code) })
	status.Problems = slices.CompactFunc(status.Problems, func(a, b Notice) bool { return a.Code == b.Code })
	return status, err
}

func (j *Journalist) describeMembership(tx table.Tx, view *snapshot) Membership {
	described := Membership{State: "none", SignInURL: j.signIns.page()}
	if view.admitted() {
		described.Nym, described.Alias = view.nym.String(), Alias(view.nym)
	}
	switch standing := view.peers[view.nym]; {
	case standing.Revoked || view.self.Revoked:
		described.State, described.RevokedBecause = "revoked", standing.Reason.String()
	case view.self.Revoking:
		described.State = "revoking"
	case view.admitted() && ownRecord.Get(tx).Announced != wire.Hash{}:
		described.State = "member"
	case view.admitted():
		if described.State = "waiting"; view.chain.VisibleAt != 0 {
			described.VisibleAt = view.chain.VisibleAt.Time()
		}
	case described.SignInURL != "":
		described.State = "sign_in"
	default:
		for _, own := range view.membership.Issuers {
			if own.Refused == "" {
				described.State = "joining"
			}
		}
	}
	return described
}

func (j *Journalist) describeSync(tx table.Tx, view *snapshot, troubles []Notice) Sync {
	described := Sync{Hub: "unknown", CaughtUp: view.chain.CaughtUp, CollectionsTotal: len(view.others)}
	if own, listed := view.peers[view.nym]; listed && !own.Revoked {
		described.CollectionsTotal++
	}
	described.CollectionsHeld = max(described.CollectionsTotal-len(missingFilters.Keys(tx, nil)), 0)
	if view.chain.SyncedAt != 0 {
		described.LastAt = view.chain.SyncedAt.Time()
	}
	if slices.ContainsFunc(troubles, func(n Notice) bool { return n.Code == HubUnreachable }) {
		described.Hub = "unreachable"
	} else if j.client.Requests.Load() > 0 {
		described.Hub = "reachable"
	}
	return described
}

// storedNotices are the warnings, and the conditions that follow from the stored state.
func (j *Journalist) storedNotices(tx table.Tx, view *snapshot, status Status) (notices []Notice) {
	warnings.Each(tx, nil, func(code []byte, since wire.Time) {
		notices = append(notices, Notice{NoticeCode(code), advice[NoticeCode(code)], since.Time(), true})
	})
	when := func(present bool, code NoticeCode) {
		if present {
			notices = append(notices, Notice{code, advice[code], j.config.Now().UTC(), code == TokensLost})
		}
	}
	for _, own := range view.membership.Issuers {
		when(own.Refused != "", own.Refused)
	}
	if !view.admitted() {
		return notices
	}
	epoch := j.nearestEpoch()
	ledger, seen := wallet.LedgerOf(tx, epoch.Epoch), dismissedLoss.Get(tx)
	exhausted := func(purpose wire.Purpose) bool {
		// An issuer that grants nothing leaves nothing spent.
		return ledger.Held[purpose] == 0 && epoch.Params.Quotas[purpose] > 0 && (ledger.Spent[purpose]+ledger.Lost[purpose] > 0 || ledger.Fetched())
	}
	when(status.Membership.SignInURL != "", SignInNeeded)
	when(exhausted(wire.ForTraffic), NoTrafficTokens)
	when(exhausted(wire.ForRecord) && ownRecord.Get(tx).Due && !view.revoked(), NoRecordTokens)
	// Traffic tokens come with a wide margin, and a slot that outwaits a sleep takes one with it.
	manyLost := ledger.Lost[wire.ForTraffic] > epoch.Params.Quotas[wire.ForTraffic]/10
	when((manyLost || ledger.Lost[wire.ForSearch]+ledger.Lost[wire.ForRecord] > 0) && seen != lossSeen{epoch.Epoch, ledger.Lost}, TokensLost)
	when(status.Answering.Waiting > 0 && status.Answering.AnsweredToday >= status.Answering.DailyCap, CapReached)
	when(view.epochs.Number(epoch.Epoch+1) == nil && j.now() >= epoch.End.Add(-epoch.Params.Retention) && status.Sync.Hub == "reachable", ManifestsRunningOut)
	return notices
}
