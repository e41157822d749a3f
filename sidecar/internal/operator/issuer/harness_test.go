package issuer

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"errors"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup/netsetuptest"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore/sqlstoretest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const searchQuota = 6

// world is a network on a virtual clock.
type world struct {
	*netsetuptest.Network
	t   testing.TB
	now atomic.Int64
}

func newWorld(t testing.TB, modify func(*netsetup.Spec)) *world {
	w := &world{t: t, Network: netsetuptest.New(t, func(spec *netsetup.Spec) {
		spec.Params.Quotas = wire.Counts{searchQuota, 3, 300}
		if modify != nil {
			modify(spec)
		}
	})}
	w.setClock(netsetuptest.Start.Add(2*day + 1234567*time.Millisecond))
	return w
}

func (w *world) setClock(t time.Time)    { w.now.Store(t.UnixMilli()) }
func (w *world) clock() time.Time        { return time.UnixMilli(w.now.Load()) }
func (w *world) advance(d time.Duration) { w.setClock(w.clock().Add(d)) }

func (w *world) config(location string, index int) Config {
	return Config{Database: location, Public: w.Public, Keys: w.Issuers[index], Now: w.clock}
}

func (w *world) open(location string) *Issuer { return w.openWith(w.config(location, 0)) }

func (w *world) openWith(config Config) *Issuer {
	i, err := Open(w.t.Context(), config)
	require.NoError(w.t, err)
	w.t.Cleanup(func() { _ = i.Close() })
	return i
}

func withScheme(scheme token.Scheme) func(*netsetup.Spec) {
	return func(spec *netsetup.Spec) {
		if spec.Scheme = scheme; scheme == token.RSA {
			spec.Epochs = 1 // its keys are slow to make
		}
	}
}

func eachScheme(t *testing.T, test func(t *testing.T, w *world, location string)) {
	for _, scheme := range []token.Scheme{token.RSA, token.Abe} {
		t.Run(string(scheme), func(t *testing.T) {
			sqlstoretest.Each(t, func(t *testing.T, location string) { test(t, newWorld(t, withScheme(scheme)), location) })
		})
	}
}

func eachStore(t *testing.T, test func(t *testing.T, w *world, location string)) {
	sqlstoretest.Each(t, func(t *testing.T, location string) { test(t, newWorld(t, nil), location) })
}

func newRequest(route string, body []byte) *http.Request {
	request := httptest.NewRequest(http.MethodPost, route, bytes.NewReader(body))
	request.Header.Set("Content-Type", wire.ContentType)
	return request
}

// call speaks to the issuer as a sidecar does. A refusal comes back as a *wire.Problem.
func call[T any](i *Issuer, route string, body any) (answer T, err error) {
	response := httptest.NewRecorder()
	i.Handler().ServeHTTP(response, newRequest(route, wire.Encode(body)))
	switch response.Code {
	case http.StatusOK:
		return wire.Decode[T](response.Body.Bytes())
	case http.StatusNoContent:
		return answer, nil
	}
	problem := new(wire.Problem)
	if err := json.Unmarshal(response.Body.Bytes(), problem); err != nil {
		return answer, err
	}
	return answer, problem
}

func send(i *Issuer, route string, body any) error {
	_, err := call[any](i, route, body)
	return err
}

func requireCode(t testing.TB, code wire.Code, err error) {
	t.Helper()
	require.Equal(t, code, wire.CodeOf(err), "%v", err)
}

func together(count int, work func(n int)) {
	var group sync.WaitGroup
	for n := range count {
		group.Go(func() { work(n) })
	}
	group.Wait()
}

// laptop is a member's sidecar.
type laptop struct {
	*world
	credential wire.Credential
}

func (w *world) newLaptop() laptop {
	l := laptop{world: w}
	rand.Read(l.credential[:])
	return l
}

func (w *world) invite(i *Issuer, name string) wire.Invitation {
	invitation, err := i.Invite(w.t.Context(), name, day)
	require.NoError(w.t, err)
	return invitation
}

func (w *world) admit(i *Issuer, name string) laptop {
	l := w.newLaptop()
	require.NoError(w.t, l.join(i, w.invite(i, name)))
	return l
}

func (l laptop) join(i *Issuer, invitation wire.Invitation) error {
	return send(i, wire.RouteJoin, wire.JoinRequest{Secret: invitation.Secret, Credential: l.credential})
}

func (l laptop) allowance(i *Issuer, epoch uint32) (wire.Allowance, error) {
	return call[wire.Allowance](i, wire.RouteAllowance, wire.AllowanceRequest{Credential: l.credential, Epoch: epoch})
}

// standing is the refusal, if any, that she gets for the current epoch.
func (l laptop) standing(i *Issuer) error {
	_, err := l.allowance(i, l.Epochs.At(wire.TimeOf(l.clock())).Epoch)
	return err
}

func (l laptop) searchesIssued(i *Issuer) int {
	allowance, err := l.allowance(i, 1)
	require.NoError(l.t, err)
	return int(allowance.Issued[wire.ForSearch])
}

func newTokens(count int) []wire.Token {
	tokens := make([]wire.Token, count)
	for n := range tokens {
		rand.Read(tokens[n].Seed[:])
	}
	return tokens
}

// fetch is a request for tokens, and what its sender keeps.
type fetch struct {
	request wire.TokensRequest
	epoch   *wire.Epoch
	issuer  uint8
	tokens  []wire.Token
	states  [][]byte
}

func (l laptop) commit(i *Issuer, epoch uint32, purpose wire.Purpose, count int) (wire.Commitments, error) {
	return call[wire.Commitments](i, wire.RouteCommitments,
		wire.CommitmentsRequest{Credential: l.credential, Epoch: epoch, Purpose: purpose, Count: uint32(count)})
}

func (l laptop) prepare(i *Issuer, epoch uint32, purpose wire.Purpose, tokens []wire.Token) (f fetch, err error) {
	commitments := wire.Commitments{Values: make([][]byte, len(tokens))}
	if l.Epochs[0].Scheme.Interactive() {
		if commitments, err = l.commit(i, epoch, purpose, len(tokens)); err != nil {
			return f, err
		}
	}
	return l.blind(i, epoch, purpose, tokens, commitments)
}

func (l laptop) blind(i *Issuer, epoch uint32, purpose wire.Purpose, tokens []wire.Token, commitments wire.Commitments) (fetch, error) {
	f := fetch{
		request: wire.TokensRequest{Credential: l.credential, Epoch: epoch, Purpose: purpose, Session: commitments.Session},
		epoch:   l.Epochs.Number(epoch), issuer: i.SignInInvitation().Issuer, tokens: tokens,
	}
	for n, t := range tokens {
		state, blinded, err := f.epoch.Verifier(int(f.issuer), purpose).Blind(f.epoch.TokenMessage(purpose, t.Key()), commitments.Values[n])
		if err != nil {
			return f, err
		}
		f.states, f.request.Blinded = append(f.states, state), append(f.request.Blinded, blinded)
	}
	return f, nil
}

func (l laptop) prepareSearches(i *Issuer, count int) fetch {
	f, err := l.prepare(i, 1, wire.ForSearch, newTokens(count))
	require.NoError(l.t, err)
	return f
}

func (f fetch) send(i *Issuer) ([][]byte, error) {
	return call[[][]byte](i, wire.RouteTokens, f.request)
}

// finish adds the issuer's endorsement to each token, if it verifies.
func (f fetch) finish(responses [][]byte) error {
	for n, t := range f.tokens {
		purpose := f.request.Purpose
		signature, err := f.epoch.Verifier(int(f.issuer), purpose).Finalize(f.epoch.TokenMessage(purpose, t.Key()), f.states[n], responses[n])
		if err != nil {
			return err
		}
		f.tokens[n].Endorsements = append(t.Endorsements, wire.Endorsement{Issuer: f.issuer, Signature: signature})
	}
	return nil
}

func (l laptop) endorse(i *Issuer, epoch uint32, purpose wire.Purpose, tokens []wire.Token) error {
	f, err := l.prepare(i, epoch, purpose, tokens)
	if err != nil {
		return err
	}
	responses, err := f.send(i)
	if err != nil {
		return err
	}
	return f.finish(responses)
}

func (l laptop) getSearches(i *Issuer, count int) error {
	return l.endorse(i, 1, wire.ForSearch, newTokens(count))
}

// spend runs the hub's checks on a token. The body is empty, which is noticed only after the stamp has passed.
func (w *world) spend(epoch uint32, kind wire.Kind, spent wire.Token) error {
	e := w.Epochs.Number(epoch)
	_, err := w.Epochs.Check(e.Stamp(spent, kind, nil), e.Start)
	if errors.Is(err, wire.ErrMalformed) {
		return nil
	}
	return err
}
