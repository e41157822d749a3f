package issuer

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
	"golang.org/x/sync/semaphore"
	"golang.org/x/sync/singleflight"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	DefaultSignInLifetime = 90 * day
	providerTimeout       = 20 * time.Second
)

// SignInConfig describes the organisation's OpenID Connect provider, and who may join through it.
type SignInConfig struct {
	// Provider is its issuer identifier: an https URL, or http on loopback.
	Provider string
	ClientID string
	// ClientSecret is empty for a public client.
	ClientSecret string
	// Claim must be Value, or a list that holds it. It defaults to "groups"; dots lead into objects.
	Claim, Value string
	// Scopes are asked for beside openid.
	Scopes []string
	// Lifetime is how long a sign-in lasts, up to the end of that day in UTC.
	Lifetime time.Duration
	// Port, if set, replaces the sidecar's own in the redirect, for a provider that wants to know it.
	Port uint16
	// Transport defaults to http.DefaultTransport.
	Transport http.RoundTripper
}

// provider is the issuer's side of OpenID Connect. The sidecar never meets the provider.
type provider struct {
	config SignInConfig
	client *http.Client
	now    func() time.Time
	// discovered is filled on first use, so that tokens do not depend on the provider being up.
	discovered          atomic.Pointer[oidc.Provider]
	discovering, ending singleflight.Group
	places              *semaphore.Weighted
	faults              faultLog
}

// person is whom the provider vouches for.
type person struct {
	subject []byte
	label   string
}

func newProvider(config SignInConfig, now func() time.Time) (*provider, error) {
	config.Claim, config.Lifetime = cmp.Or(config.Claim, "groups"), cmp.Or(config.Lifetime, DefaultSignInLifetime)
	switch {
	case !isProtected(config.Provider):
		return nil, errors.New("the sign-in provider must be an https URL")
	case config.ClientID == "":
		return nil, errors.New("sign-in needs the client ID that the provider gave this issuer")
	case config.Value == "":
		return nil, errors.New("sign-in needs a required group or claim value: without one, every account at the provider could join")
	case config.Lifetime < day:
		return nil, errors.New("a sign-in must last a day or more")
	case config.Port != 0 && config.Port < wire.LowestSignInPort:
		return nil, fmt.Errorf("a journalist's computer cannot open that sign-in port: use %d or above", wire.LowestSignInPort)
	}
	client := &http.Client{
		Transport: config.Transport, Timeout: providerTimeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	return &provider{
		config: config, client: client, now: now,
		places: semaphore.NewWeighted(MaxSignIns), faults: faultLog{lastTold: map[string]time.Time{}},
	}, nil
}

func isProtected(address string) bool {
	parsed, err := url.Parse(address)
	if err != nil || parsed.Host == "" {
		return false
	}
	ip, _ := netip.ParseAddr(parsed.Hostname())
	return parsed.Scheme == "https" || (parsed.Scheme == "http" && ip.IsLoopback())
}

func (p *provider) discover(ctx context.Context) (*oidc.Provider, error) {
	if known := p.discovered.Load(); known != nil {
		return known, nil
	}
	_, err, _ := p.discovering.Do("", func() (any, error) {
		found, err := oidc.NewProvider(oidc.ClientContext(context.WithoutCancel(ctx), p.client), p.config.Provider)
		if err != nil {
			return nil, err
		}
		var more struct {
			Keys string `json:"jwks_uri"`
		}
		if found.Claims(&more) != nil || !isProtected(more.Keys) || !isProtected(found.Endpoint().AuthURL) || !isProtected(found.Endpoint().TokenURL) {
			return nil, errors.New("the provider names an endpoint that is not https")
		}
		p.discovered.Store(found)
		return nil, nil
	})
	return p.discovered.Load(), err
}

func (i *Issuer) checkProvider(ctx context.Context) error {
	if i.provider == nil {
		return nil
	}
	_, err := i.provider.discover(ctx)
	return err
}

func (p *provider) oauth(found *oidc.Provider, redirect string) *oauth2.Config {
	endpoint := found.Endpoint()
	// Left to guess, the library would present a refused code twice.
	endpoint.AuthStyle = oauth2.AuthStyleInHeader
	if p.config.ClientSecret == "" {
		endpoint.AuthStyle = oauth2.AuthStyleInParams
	}
	if p.config.Port != 0 {
		redirect = fmt.Sprintf("http://127.0.0.1:%d/sign-in/callback", p.config.Port)
	}
	return &oauth2.Config{
		ClientID: p.config.ClientID, ClientSecret: p.config.ClientSecret, Endpoint: endpoint,
		RedirectURL: redirect, Scopes: append([]string{oidc.ScopeOpenID}, p.config.Scopes...),
	}
}

func nonce(credential wire.Credential) string { return hex.EncodeToString(stored(credential)) }

func (p *provider) page(ctx context.Context, request wire.SignInRequest) (string, error) {
	found, err := p.discover(ctx)
	if err != nil {
		return "", errProviderDown
	}
	return p.oauth(found, request.Redirect).AuthCodeURL(request.State, oidc.Nonce(nonce(request.Credential)),
		oauth2.SetAuthURLParam("code_challenge", request.Challenge), oauth2.SetAuthURLParam("code_challenge_method", "S256")), nil
}

// redeem drops the libraries' errors, which may quote a token or a claim.
func (p *provider) redeem(ctx context.Context, request wire.SignInCode) (person, error) {
	found, err := p.discover(ctx)
	if err != nil {
		return person{}, errProviderDown
	}
	ctx = oidc.ClientContext(ctx, p.client)
	grant, err := p.oauth(found, request.Redirect).Exchange(ctx, request.Code, oauth2.VerifierOption(request.Verifier))
	if err != nil {
		return person{}, exchangeFault(err)
	}
	identity, claims, err := p.verify(ctx, found, grant, request.Credential)
	if err != nil {
		return person{}, err
	}
	err = p.checkGroup(ctx, found, grant, claims)
	if err != nil {
		return person{}, err
	}
	email, _ := claims["email"].(string)
	username, _ := claims["preferred_username"].(string)
	return person{
		subject: digest("subject", []byte(p.config.Provider), []byte(identity.Subject)),
		label:   cmp.Or(email, username, identity.Subject),
	}, nil
}

// checkGroup adds the user info to claims if the ID token lacks the one that decides.
func (p *provider) checkGroup(ctx context.Context, found *oidc.Provider, grant *oauth2.Token, claims map[string]any) error {
	absent := func() bool { return findClaim(claims, p.config.Claim) == nil }
	// Entra puts a link in place of more than 200 groups (OpenID Connect Core, section 5.6.2).
	linked := findClaim(claims, "_claim_names."+p.config.Claim) != nil
	if absent() && isProtected(found.UserInfoEndpoint()) && !linked {
		info, err := found.UserInfo(ctx, oauth2.StaticTokenSource(grant))
		if err != nil || info.Subject != claims["sub"] || info.Claims(&claims) != nil {
			return errNoUserInfo
		}
	}
	switch {
	case absent() && linked:
		return errTooManyGroups
	case absent():
		return errNoClaim
	case !holds(findClaim(claims, p.config.Claim), p.config.Value):
		return refuseSignIn(notInGroup)
	}
	return nil
}

func (p *provider) verify(ctx context.Context, found *oidc.Provider, grant *oauth2.Token, credential wire.Credential) (*oidc.IDToken, map[string]any, error) {
	raw, _ := grant.Extra("id_token").(string)
	identity, err := found.Verifier(&oidc.Config{ClientID: p.config.ClientID, Now: p.now}).Verify(ctx, raw)
	if _, expired := errors.AsType[*oidc.TokenExpiredError](err); expired {
		return nil, nil, errExpiredToken
	}
	var claims map[string]any
	if err != nil || identity.Subject == "" || identity.Claims(&claims) != nil ||
		((len(identity.Audience) > 1 || claims["azp"] != nil) && claims["azp"] != p.config.ClientID) {
		return nil, nil, errForeignToken
	}
	if identity.Nonce != nonce(credential) {
		return nil, nil, refuseSignIn("That sign-in was started on another computer. Sign in again on this one.")
	}
	return identity, claims, nil
}

// findClaim tries the whole name first, as a claim may be named by a URL.
func findClaim(claims map[string]any, name string) any {
	if value, found := claims[name]; found {
		return value
	}
	outer, rest, _ := strings.Cut(name, ".")
	if inner, isObject := claims[outer].(map[string]any); isObject {
		return findClaim(inner, rest)
	}
	return nil
}

func holds(claim any, wanted string) bool {
	switch value := claim.(type) {
	case string:
		return value == wanted
	case bool:
		return strconv.FormatBool(value) == wanted
	case []any:
		return slices.ContainsFunc(value, func(item any) bool { return holds(item, wanted) })
	}
	return false
}
