package token

import (
	"bytes"
	"crypto/rand"
	"crypto/rsa"
	"encoding/hex"
	"encoding/json"
	"math/big"
	"os"
	"slices"
	"testing"
)

type hexBytes []byte

func (h *hexBytes) UnmarshalText(text []byte) (err error) {
	*h, err = hex.AppendDecode(nil, text)
	return err
}

type vector struct {
	Private, Public, Message, Secret, Commitment, State, Blinded, Response, Signature hexBytes
}

type vectorFile struct {
	Schemes map[Scheme]vector
	RFC9474 vector
}

func readVectors(t testing.TB) (file vectorFile) {
	t.Helper()
	data, err := os.ReadFile("../../../../schemas/vectors/token.json")
	check(t, err)
	check(t, json.Unmarshal(data, &file))
	return file
}

func vectorIssuer(t testing.TB, scheme Scheme) issuer {
	t.Helper()
	v := readVectors(t).Schemes[scheme]
	return openIssuer(t, scheme, v.Private, v.Public)
}

// supplyRandom makes these the next bytes from crypto/rand.
func supplyRandom(t *testing.T, parts ...[]byte) {
	system := rand.Reader
	t.Cleanup(func() { rand.Reader = system })
	rand.Reader = bytes.NewReader(slices.Concat(parts...))
}

// widened returns the random bytes from which randomScalar gives these scalars.
func widened(scalars []byte) (wide []byte) {
	for s := range slices.Chunk(scalars, wordSize) {
		wide = slices.Concat(wide, s, make([]byte, wordSize))
	}
	return wide
}

func same(t *testing.T, what string, got, want []byte) {
	t.Helper()
	if !bytes.Equal(got, want) {
		t.Errorf("%s:\n got %x\nwant %x", what, got, want)
	}
}

func checkMemberSide(t *testing.T, verifier Verifier, v vector, random ...[]byte) {
	t.Helper()
	supplyRandom(t, random...)
	state, blinded, err := verifier.Blind(v.Message, v.Commitment)
	check(t, err)
	same(t, "state", state, v.State)
	same(t, "blinded", blinded, v.Blinded)
	signature, err := verifier.Finalize(v.Message, v.State, v.Response)
	check(t, err)
	same(t, "signature", signature, v.Signature)
	check(t, verifier.Verify(v.Message, v.Signature))
}

func TestRFC9474Vector(t *testing.T) {
	v := readVectors(t).RFC9474
	verifier, err := newRSAVerifier(&rsa.PublicKey{N: new(big.Int).SetBytes(v.Public[1:]), E: rsaExponent})
	check(t, err)
	checkMemberSide(t, verifier, v, v.State[1:])
}

func TestRSAVector(t *testing.T) {
	v, i := readVectors(t).Schemes[RSA], vectorIssuer(t, RSA)
	response, err := i.Sign(nil, v.Blinded)
	check(t, err)
	same(t, "response", response, v.Response)

	salt, factor := v.State[1:1+rsaSaltSize], v.State[1+rsaSaltSize:]
	aboveModulus := bytes.Repeat([]byte{0xff}, rsaSize)
	checkMemberSide(t, i, v, salt, aboveModulus, factor)
}

func TestAbeVector(t *testing.T) {
	v, i := readVectors(t).Schemes[Abe], vectorIssuer(t, Abe)
	supplyRandom(t, widened(v.Private[1:]), v.Commitment[:wordSize], widened(v.Secret[1:]))
	private, public, err := GenerateKey(Abe)
	check(t, err)
	same(t, "keys", slices.Concat(private, public), slices.Concat(v.Private, v.Public))
	secret, commitment, err := i.Commit()
	check(t, err)
	same(t, "secret", secret, v.Secret)
	same(t, "commitment", commitment, v.Commitment)
	response, err := i.Sign(v.Secret, v.Blinded)
	check(t, err)
	same(t, "response", response, v.Response)

	checkMemberSide(t, i, v, widened(v.State[1+abeTagsSize:]))
}
