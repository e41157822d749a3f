package enrolment_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestNewcomersAppearAndSpendOnlyAfterACommonBoundary(t *testing.T) {
	config := Config(wire.Pooled)
	config.Spec.Params.Boundary = wire.SpanOf(virtualnet.Day)
	net := New(t, config)
	firstPost := map[*virtualnet.Member]time.Time{}
	net.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		if _, posts := request.Entry(); posts && firstPost[request.From].IsZero() {
			firstPost[request.From] = request.At
		}
	}
	for i := range 3 {
		net.Ask(net.Join(fmt.Sprint("member ", i), []string{Marsh}), Verne)
		net.Pass(2 * time.Hour)
	}
	net.Settle()
	boundary := virtualnet.Genesis.Add(virtualnet.Day)
	for _, member := range net.Members {
		if firstPost[member].Before(boundary) {
			t.Errorf("%s posted at %s, before the boundary", member.Name, firstPost[member])
		}
	}
}

func TestTwoOfThreeIssuersKeepTheQuotaAndSurviveOneDown(t *testing.T) {
	config := Config(wire.Pooled)
	config.Issuers, config.Spec.Threshold = 3, 2
	net := New(t, config)
	net.Intercept = func(request virtualnet.Request, forward func(virtualnet.Request) virtualnet.Response) virtualnet.Response {
		if request.Issuer == 1 {
			return virtualnet.Response{Err: tor.ErrUnreachable}
		}
		return forward(request)
	}
	asker, owner := net.Join("asker"), net.Join("owner", []string{Marsh})
	net.Settle()
	Expect(t, "searches with one issuer down", Must(asker.Status()).Searches.Left, 2)
	Expect(t, "she is told", Has(asker, notice.IssuerUnreachable), true)
	Expect(t, "matches", Counts(net.Results(asker, net.Ask(asker, Marsh)).Matches), map[string][]int{Nym(owner): {1, 1}})
	net.Intercept = nil
	net.Pass(virtualnet.Day)
	Expect(t, "searches once it is back", Must(asker.Status()).Searches.Left, 5)
}

func TestAnIssuerThatWithholdsItsShareIsReported(t *testing.T) {
	config := Config(wire.Pooled)
	config.Issuers, config.Spec.Threshold = 3, 2
	net := New(t, config)
	net.Intercept = func(request virtualnet.Request, forward virtualnet.Forward) virtualnet.Response {
		response := forward(request)
		if request.Issuer == 0 && request.Route == wire.RouteAllowance && request.From.Name == "bystander" {
			response.Body = wire.Encode(wire.Allowance{Access: Must(wire.Decode[wire.Allowance](response.Body)).Access})
		}
		return response
	}
	target, bystander := net.Join("target"), net.Join("bystander")
	net.Settle()
	Expect(t, "who is warned", []bool{Has(target, notice.IssuerMisbehaving), Has(bystander, notice.IssuerMisbehaving)}, []bool{false, true})
}

func TestJoiningDoesNotWaitForAllTheTrafficTokens(t *testing.T) {
	config := Config(wire.Pooled)
	config.Spec.Params.Quotas[wire.ForTraffic] = 4 * wire.MaxTokensPerFetch
	net := New(t, config)
	member := net.Join("member")
	joinedAt := uint32(0)
	net.Observe = func(virtualnet.Request, virtualnet.Response) {
		if joinedAt == 0 && Nym(member) != "" {
			joinedAt = Must(member.Tokens()).Held[wire.ForTraffic]
		}
	}
	net.Pass(time.Minute)
	Expect(t, "traffic tokens when she had joined", joinedAt, wire.MaxTokensPerFetch)
	Expect(t, "and afterwards", Must(member.Tokens()).Held, config.Spec.Params.Quotas)
}
