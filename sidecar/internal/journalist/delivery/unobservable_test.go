package delivery_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/cryptotest"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/delivery"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
	"github.com/datashare-network/datashare-network/test/slow"
)

const wanted = "Quillon Marsh" // fictional

// event is all that a hub which had broken Tor would see of a request, but for its random bytes.
type event struct {
	Who            string
	At             time.Duration
	Route          string
	Kind           wire.Kind
	Sent, Received int
	Status         int
}

// mailboxLife is a pairwise mailbox, named by who first wrote to it and when.
type mailboxLife struct {
	writer  string
	at      time.Duration
	readers map[string]bool
}

type week struct {
	trace     []event
	mailboxes []*mailboxLife
	heard     int
}

// liveWeek runs the same week with or without a match and the conversations that follow from it.
func liveWeek(t *testing.T, mode wire.Delivery, talk bool, wrap func(delivery.Env) delivery.Mode) (lived week) {
	cryptotest.SetGlobalRandom(t, 7) // the same pseudonyms in both weeks
	config := Config(mode)
	config.Spec.Epochs = 1
	if mode != wire.PIR {
		config.Spec.Params.Quotas[wire.ForTraffic] = 130
	}
	net := New(t, config)
	for _, name := range []string{"asker", "owner", "third", "fourth"} {
		Must(net.Add(name, func(m *virtualnet.Member) { m.Config.Delivery = wrap }))
	}
	asker, owner := net.Members[0], net.Members[1]
	net.Pass(2 * time.Hour)
	net.Publish(owner, []string{map[bool]string{true: wanted, false: "Someone Else"}[talk]})
	search := net.Ask(asker, wanted)
	net.Intercept, net.Observe = failSome, lived.observer()
	net.Pass(2 * virtualnet.Day)

	var asking string
	for hour := range 7 * 24 {
		owner.Asleep, asker.Asleep = hour >= 40 && hour < 70, hour%24 > 18
		if hour == 100 {
			Check(t, owner.Restart())
		}
		if talk && hour%12 == 0 {
			asking = Must(asker.Converse(search, Nym(owner), strings.Repeat("word ", 1+hour*2), hour == 0)).ID
		}
		for _, owning := range Must(owner.Conversations()) {
			if lived.heard = max(lived.heard, len(Heard(owner, owning.ID))); hour%24 == 3 {
				Must(owner.Send(owning.ID, "An answer.", false))
			}
			if hour == 130 {
				Check(t, owner.DeleteConversation(owning.ID))
			}
		}
		net.Pass(time.Hour)
	}
	asker.Asleep = false
	net.Pass(virtualnet.Day)
	if talk && (lived.heard < 3 || len(Heard(asker, asking)) < 1) {
		t.Fatalf("too little was said to prove anything: the owner heard %d messages", lived.heard)
	}
	return lived
}

// failSome loses one request in eight, half of them after the hub has acted.
func failSome(request virtualnet.Request, forward func(virtualnet.Request) virtualnet.Response) virtualnet.Response {
	switch wire.Sum(fmt.Append(nil, request.From.Name, request.At))[0] % 16 {
	case 0:
		return virtualnet.Response{Err: virtualnet.ErrLost}
	case 1:
		forward(request)
		return virtualnet.Response{Err: virtualnet.ErrLost}
	}
	return forward(request)
}

func (w *week) observer() func(virtualnet.Request, virtualnet.Response) {
	byAddress := map[wire.Address]*mailboxLife{}
	return func(request virtualnet.Request, response virtualnet.Response) {
		entry, _ := request.Entry()
		who, at := request.From.Name, request.At.Sub(virtualnet.Genesis)
		w.trace = append(w.trace, event{who, at, request.Route, entry.Kind, len(request.Body), len(response.Body), response.Status})
		if entry.Kind == wire.KindMailbox {
			if address := Must(wire.Decode[wire.Slot](entry.Body)).Address; byAddress[address] == nil {
				byAddress[address] = &mailboxLife{who, at, map[string]bool{}}
				w.mailboxes = append(w.mailboxes, byAddress[address])
			}
		}
		if request.Route == wire.RouteMailbox && response.Err == nil {
			byAddress[Must(wire.Decode[wire.Address](request.Body))].readers[who] = true
		}
	}
}

func compare(quiet, busy []event) error {
	for i := range min(len(quiet), len(busy)) {
		if quiet[i] != busy[i] {
			return fmt.Errorf("request %d is %+v without conversations and %+v with", i, quiet[i], busy[i])
		}
	}
	if len(quiet) != len(busy) || len(quiet) < 1000 {
		return fmt.Errorf("%d requests without conversations and %d with", len(quiet), len(busy))
	}
	return nil
}

// distinguish is the hub's best effort to tell two weeks apart.
//
// Pairwise has one allowed difference. An owner answers in the slots of a member that she borrows,
// so those mailboxes are fetched by the querier instead of by that member. Only those two members'
// fetches may change: the owner's, real messages among them, may not.
func distinguish(quiet, busy week) error {
	if len(quiet.mailboxes) != len(busy.mailboxes) {
		return errors.New("the number of mailboxes differs")
	}
	excused, lender := map[string]bool{}, ""
	for i, without := range quiet.mailboxes {
		with := busy.mailboxes[i]
		// The last day's may still be waiting.
		if with.at > 9*virtualnet.Day || fmt.Sprint(without.readers) == fmt.Sprint(with.readers) {
			continue
		}
		if with.writer != "owner" || len(with.readers) != 1 || !with.readers["asker"] || len(without.readers) != 1 {
			return fmt.Errorf("a mailbox from %s is read by %v without conversations and by %v with", with.writer, without.readers, with.readers)
		}
		for reader := range without.readers {
			if lender != "" && lender != reader {
				return errors.New("the owner borrowed more than one member's slots")
			}
			lender, excused[reader], excused["asker"] = reader, true, true
		}
	}
	without := func(trace []event) []event {
		return slices.DeleteFunc(slices.Clone(trace), func(e event) bool { return e.Route == wire.RouteMailbox && excused[e.Who] })
	}
	return compare(without(quiet.trace), without(busy.trace))
}

// leaky sends a second slot at once when mail is waiting.
type leaky struct {
	delivery.Mode
	env delivery.Env
}

func (l leaky) mailWaits() (waits bool) {
	_ = table.Try(l.env.Store, func(tx table.Tx) error {
		for role := range delivery.Role(delivery.Roles) {
			_, _, waiting := l.env.Mail.Compose(tx, l.env.Now(), delivery.Stream{Role: role})
			waits = waits || waiting
		}
		return errors.New("only looking")
	})
	return waits
}

func (l leaky) Jobs(tx table.Tx) []schedule.Job {
	jobs := l.Mode.Jobs(tx)
	at := slices.IndexFunc(jobs, func(job schedule.Job) bool { return job.Name == "slot" || job.Name == "mailbox/0" })
	honest := jobs[at].Run
	jobs[at].Run = func(ctx context.Context, dice schedule.Dice) error {
		err := honest(ctx, dice)
		if l.mailWaits() {
			return honest(ctx, dice)
		}
		return err
	}
	return jobs
}

func TestTheHubCannotTellAWeekWithConversationsFromOneWithout(t *testing.T) {
	slow.Test(t)
	for _, mode := range Modes {
		t.Run(string(mode), func(t *testing.T) {
			quiet := liveWeek(t, mode, false, nil)
			Check(t, distinguish(quiet, liveWeek(t, mode, true, nil)))
			if !slices.ContainsFunc(quiet.trace, func(e event) bool { return e.Status == 0 && e.Kind >= wire.KindSlot }) {
				t.Error("no slot was lost, so retries went untested")
			}
			hurrying := func(env delivery.Env) delivery.Mode { return leaky{delivery.New(env), env} }
			if distinguish(quiet, liveWeek(t, mode, true, hurrying)) == nil {
				t.Error("a delivery that hurries real messages was not caught")
			}
		})
	}
}
