package mailbox

import (
	"crypto/hkdf"
	"crypto/mlkem"
	"crypto/sha256"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// A reply is the prekey, the ML-KEM ciphertext, a nonce and the sealed answer.
const (
	prekeyEnd     = len(wire.PublicKey{})
	ciphertextEnd = prekeyEnd + mlkem.CiphertextSize768
	nonceEnd      = ciphertextEnd + nonceSize
)

// QuerySecrets open the replies to one query.
type QuerySecrets struct {
	Exchange Secret
	KEMSeed  [mlkem.SeedSize]byte
}

func NewQuerySecrets() QuerySecrets {
	return QuerySecrets{Exchange: NewSecret(), KEMSeed: [mlkem.SeedSize]byte(Noise(mlkem.SeedSize))}
}

// ReplyOpener is QuerySecrets expanded for use on many replies, from any goroutine.
type ReplyOpener struct {
	exchange keyPair
	kem      *mlkem.DecapsulationKey768
}

func (q QuerySecrets) Opener() ReplyOpener {
	kem, err := mlkem.NewDecapsulationKey768(q.KEMSeed[:])
	if err != nil {
		panic(err) // any seed of the right size is a key
	}
	return ReplyOpener{q.Exchange.pair(), kem}
}

// Query puts the public keys around the blinded names.
func (o ReplyOpener) Query(blinded [320]byte) wire.Query {
	return wire.Query{Elements: blinded, Key: o.exchange.public(), KEMKey: o.kem.EncapsulationKey().Bytes()}
}

// Opening lets the querier start one conversation with the owner who replied.
type Opening struct {
	Seed   Secret
	Prekey wire.PublicKey
}

// Prekey lets an owner accept that conversation.
type Prekey struct {
	Private Secret
	Seed    Secret
	Lane    Lane
}

// replySeed combines both key agreements with their transcript, so breaking one is not enough.
func replySeed(query wire.Hash, handshake, kemSecret, agreed []byte) (Secret, wire.Hash) {
	transcript := wire.Digest("reply-transcript", query[:], handshake)
	seed, err := hkdf.Extract(sha256.New, slices.Concat(kemSecret, agreed), transcript[:])
	if err != nil {
		panic(err) // only for inputs shorter than these
	}
	return Secret(seed), transcript
}

// SealReply seals an answer to a query. answer is given the transcript, which it should sign,
// and must return the bytes that bring the reply to wire.ReplySize.
func SealReply(id wire.Hash, query wire.Query, answer func(transcript wire.Hash) []byte) ([]byte, Prekey, error) {
	kemKey, err := mlkem.NewEncapsulationKey768(query.KEMKey)
	if err != nil {
		return nil, Prekey{}, err
	}
	private := NewSecret()
	pair := private.pair()
	agreed, err := pair.agree(query.Key)
	if err != nil {
		return nil, Prekey{}, err
	}
	kemSecret, ciphertext := kemKey.Encapsulate()
	public, nonce := pair.public(), Noise(nonceSize)
	front := slices.Concat(public[:], ciphertext, nonce)
	seed, transcript := replySeed(id, front[:ciphertextEnd], kemSecret, agreed)
	sealed := seed.derive("reply").seal(front, nonce, answer(transcript), nil)
	return sealed, Prekey{Private: private, Seed: seed, Lane: laneToOwner(seed)}, nil
}

// Open reverses SealReply.
func (o ReplyOpener) Open(id wire.Hash, sealed []byte) (answer []byte, transcript wire.Hash, opening Opening, err error) {
	if len(sealed) != wire.ReplySize {
		return nil, transcript, opening, ErrUnreadable
	}
	prekey := wire.PublicKey(sealed[:prekeyEnd])
	agreed, agreeErr := o.exchange.agree(prekey)
	kemSecret, kemErr := o.kem.Decapsulate(sealed[prekeyEnd:ciphertextEnd])
	if agreeErr != nil || kemErr != nil {
		return nil, transcript, opening, ErrUnreadable
	}
	seed, transcript := replySeed(id, sealed[:ciphertextEnd], kemSecret, agreed)
	answer, err = seed.derive("reply").open(sealed[ciphertextEnd:nonceEnd], sealed[nonceEnd:], nil)
	return answer, transcript, Opening{Seed: seed, Prekey: prekey}, err
}
