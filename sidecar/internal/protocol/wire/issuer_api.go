package wire

// The issuer's routes, all POST.
const (
	RouteJoin        = "/v1/join"         // JoinRequest -> 204
	RouteSignInStart = "/v1/sign-in"      // SignInRequest -> string, the provider's page
	RouteSignInEnd   = "/v1/sign-in/code" // SignInCode -> 204
	RouteAllowance   = "/v1/allowance"    // AllowanceRequest -> Allowance
	RouteCommitments = "/v1/commitments"  // CommitmentsRequest -> Commitments (interactive schemes)
	RouteTokens      = "/v1/tokens"       // TokensRequest -> [][]byte
)

// Credential identifies a member to one issuer. The sidecar draws it, so joining can be retried.
type Credential [32]byte

// Commitment is all that an issuer stores of a credential, and the nonce of a sign-in.
func (c Credential) Commitment() Hash { return Digest("credential", c[:]) }

// JoinRequest redeems an invitation. Repeating it with the same credential succeeds.
type JoinRequest struct {
	_          struct{} `cbor:",toarray"`
	Secret     InvitationSecret
	Credential Credential
}

// SignInRequest starts OpenID Connect with PKCE. The sidecar keeps the verifier.
type SignInRequest struct {
	_          struct{} `cbor:",toarray"`
	Credential Credential
	// Redirect is an address on the journalist's own machine.
	Redirect, State, Challenge string
}

// SignInCode ends a sign-in. The issuer redeems the code, so the sidecar never meets the provider.
type SignInCode struct {
	_                        struct{} `cbor:",toarray"`
	Credential               Credential
	Redirect, Code, Verifier string
}

// AllowanceRequest asks about the current epoch or the next.
type AllowanceRequest struct {
	_          struct{} `cbor:",toarray"`
	Credential Credential
	Epoch      uint32
}

// Allowance counts signatures from this issuer alone.
type Allowance struct {
	_               struct{} `cbor:",toarray"`
	Access          AccessKey
	Granted, Issued Counts
}

// Session names a set of commitments. It is zero for a scheme that has none.
type Session [16]byte

// CommitmentsRequest opens a session, which replaces the member's earlier one.
type CommitmentsRequest struct {
	_          struct{} `cbor:",toarray"`
	Credential Credential
	Epoch      uint32
	Purpose    Purpose
	Count      uint32
}

// Commitments are the issuer's first move, one for each token.
type Commitments struct {
	_       struct{} `cbor:",toarray"`
	Session Session
	Values  [][]byte
}

// TokensRequest asks for blind signatures. Repeating it gives the same answer and costs no more.
type TokensRequest struct {
	_          struct{} `cbor:",toarray"`
	Credential Credential
	Epoch      uint32
	Purpose    Purpose
	Session    Session
	Blinded    [][]byte
}
