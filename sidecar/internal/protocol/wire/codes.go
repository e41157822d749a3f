package wire

import (
	"errors"
	"slices"
	"strings"
	"unicode"

	"github.com/fxamacker/cbor/v2"
)

// Codes that people copy and paste are a prefix, then CBOR and a checksum in base 32.
const (
	invitationPrefix = "dsn1-"
	recoveryPrefix   = "dsnr1-"
	checksumSize     = 4
	// MaxCodeText bounds pasted text, in bytes.
	MaxCodeText = 16 << 10
)

// InvitationSecret admits one member. It is zero in an invitation to sign in.
type InvitationSecret [16]byte

// Invitation is all that a journalist needs to join at one issuer.
type Invitation struct {
	_      struct{} `cbor:",toarray"`
	Root   PublicKey
	Hub    string
	Issuer uint8
	Secret InvitationSecret
}

func (i Invitation) String() string { return formatCode(invitationPrefix, i) }

// ParseInvitations reads one invitation, or one for each issuer of the same network.
func ParseInvitations(text string) ([]Invitation, error) {
	invitations, err := parseCodes[Invitation](invitationPrefix, "an invitation", text)
	if err != nil {
		return nil, err
	}
	if len(invitations) > MaxIssuers {
		return nil, errors.New("That is more invitations than a network has issuers. Paste only your own.")
	}
	var distinct []Invitation
	for _, invitation := range invitations {
		if ValidateAddress(invitation.Hub) != nil || invitation.Issuer >= MaxIssuers {
			return nil, errors.New("The invitation is not valid. Ask your organisation for a new one.")
		}
		if invitation.Root != invitations[0].Root {
			return nil, errors.New("These invitations are for different networks. Paste those of one network.")
		}
		// A reply may quote the letter that it answers.
		if !slices.Contains(distinct, invitation) {
			distinct = append(distinct, invitation)
		}
	}
	return distinct, nil
}

// RecoveryCode is all that a journalist needs to revoke her pseudonym from another machine.
type RecoveryCode struct {
	_      struct{} `cbor:",toarray"`
	Hub    string
	Key    PublicKey
	Secret RecoverySecret
}

func (r RecoveryCode) String() string { return formatCode(recoveryPrefix, r) }

// ParseRecoveryCode reverses RecoveryCode.String.
func ParseRecoveryCode(text string) (RecoveryCode, error) {
	codes, err := parseCodes[RecoveryCode](recoveryPrefix, "a recovery code", text)
	if err != nil {
		return RecoveryCode{}, err
	}
	if len(codes) > 1 || ValidateAddress(codes[0].Hub) != nil {
		return RecoveryCode{}, errors.New("That is not one valid recovery code. Paste exactly one.")
	}
	return codes[0], nil
}

func formatCode(prefix string, value any) string { return formatBody(prefix, Encode(value)) }

func formatBody(prefix string, body []byte) string {
	checksum := Digest(prefix, body)
	return prefix + textEncoding.EncodeToString(slices.Concat(body, checksum[:checksumSize]))
}

// parseCodes finds codes in a letter. It forgives what mail programs do to long words: wrapping, quoting and
// invisible marks.
func parseCodes[T any](prefix, what, text string) ([]T, error) {
	if len(text) > MaxCodeText {
		return nil, errors.New("That is too long to be " + what + ". Paste only the code.")
	}
	plain := func(r rune) rune {
		if r = unicode.ToLower(r); (r >= 'a' && r <= 'z') || (r >= '0' && r <= '9') {
			return r
		}
		return -1
	}
	// The digit 1 is not in the alphabet, so the prefix cannot occur inside a code.
	pieces := strings.Split(strings.Map(plain, text), strings.Map(plain, prefix))[1:]
	if len(pieces) == 0 {
		return nil, errors.New("That is not " + what + ": it should start with " + prefix + ". Paste the whole code.")
	}
	var values []T
	damaged := false
	for _, piece := range pieces {
		value, ok := parseCode[T](prefix, piece)
		if ok {
			values = append(values, value)
		}
		// The letter may also just speak of the prefix.
		damaged = damaged || (!ok && beginsLikeCode[T](piece))
	}
	if damaged || len(values) == 0 {
		return nil, errors.New("That is " + what + " with a part missing, added or mistyped. Copy the whole code again.")
	}
	return values, nil
}

// beginsLikeCode compares the letters that a code's structure fixes.
func beginsLikeCode[T any](text string) bool {
	var blank T
	return strings.HasPrefix(text, textEncoding.EncodeToString(Encode(blank))[:2])
}

// parseCode reads the code that a text begins with. CBOR says where it ends.
func parseCode[T any](prefix, text string) (value T, ok bool) {
	const group = 8 // letters, which decode to whole bytes
	end := strings.IndexAny(text, "0189")
	if end >= 0 {
		text = text[:end]
	}
	raw, err := textEncoding.DecodeString(text + strings.Repeat("a", group-len(text)%group))
	if err != nil {
		return value, false
	}
	var body cbor.RawMessage
	_, err = cbor.UnmarshalFirst(raw, &body)
	if err != nil || !strings.HasPrefix(prefix+text, formatBody(prefix, body)) {
		return value, false
	}
	value, err = Decode[T](body)
	return value, err == nil
}
