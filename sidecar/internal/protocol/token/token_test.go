package token

import (
	"bytes"
	"errors"
	"slices"
	"sync"
	"testing"
	"testing/cryptotest"
)

var message = []byte("a one-time public key")

type issuer struct {
	Signer
	Verifier
	private, public []byte
}

func openIssuer(t testing.TB, scheme Scheme, private, public []byte) issuer {
	t.Helper()
	signer, err := ParseSigner(scheme, private)
	check(t, err)
	verifier, err := ParseVerifier(scheme, public)
	check(t, err)
	return issuer{signer, verifier, private, public}
}

func newIssuer(t testing.TB, scheme Scheme) issuer {
	t.Helper()
	private, public, err := GenerateKey(scheme)
	check(t, err)
	return openIssuer(t, scheme, private, public)
}

type exchange struct{ secret, commitment, state, blinded, response, signature []byte }

func (i issuer) issue(message []byte) (x exchange, err error) {
	if x.secret, x.commitment, err = i.Commit(); err != nil {
		return x, err
	}
	if x.state, x.blinded, err = i.Blind(message, x.commitment); err != nil {
		return x, err
	}
	if x.response, err = i.Sign(x.secret, x.blinded); err != nil {
		return x, err
	}
	x.signature, err = i.Finalize(message, x.state, x.response)
	return x, err
}

func (i issuer) mustIssue(t testing.TB) exchange {
	t.Helper()
	x, err := i.issue(message)
	check(t, err)
	return x
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func refused(t testing.TB, what string, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func eachScheme(t *testing.T, test func(*testing.T, Scheme, issuer)) {
	for _, scheme := range []Scheme{RSA, Abe} {
		t.Run(string(scheme), func(t *testing.T) { test(t, scheme, vectorIssuer(t, scheme)) })
	}
}

// flipped changes one bit, at the start of a field if the offset is a multiple of wordSize.
func flipped(data []byte, offset int) []byte {
	data = slices.Clone(data)
	data[offset] ^= 2
	return data
}

func wrongLengths(data []byte) [][]byte {
	wrong := [][]byte{append(slices.Clone(data), 0)}
	if len(data) > 0 {
		wrong = append(wrong, nil, data[:1], data[:len(data)-1])
	}
	return wrong
}

func TestATokenVerifiesOnlyForItsMessageAndIssuer(t *testing.T) {
	eachScheme(t, func(t *testing.T, scheme Scheme, other issuer) {
		i := newIssuer(t, scheme)
		x := i.mustIssue(t)
		check(t, i.Verify(message, x.signature))
		refused(t, "another message", i.Verify(flipped(message, 0), x.signature), ErrSignature)
		refused(t, "another issuer", other.Verify(message, x.signature), ErrSignature)
		_, err := i.Finalize(flipped(message, 0), x.state, x.response)
		refused(t, "finalizing another message", err, ErrResponse)

		if scheme.Interactive() != (len(x.commitment) > 0) || scheme.Interactive() != (len(x.secret) > 0) {
			t.Error("Interactive disagrees with Commit")
		}
		if len(i.public) > MaxPublicKeySize || len(x.commitment) > MaxCommitmentSize || len(x.blinded) > MaxBlindedSize ||
			len(x.response) > MaxResponseSize || len(x.signature) > MaxSignatureSize {
			t.Error("a value exceeds its stated size")
		}
	})
}

func TestEachAlteredFieldIsRefused(t *testing.T) {
	eachScheme(t, func(t *testing.T, _ Scheme, i issuer) {
		x := i.mustIssue(t)
		for offset := 0; offset < len(x.signature); offset += wordSize {
			refused(t, "signature", i.Verify(message, flipped(x.signature, offset)), ErrSignature)
		}
		for offset := 0; offset < len(x.response); offset += wordSize {
			_, err := i.Finalize(message, x.state, flipped(x.response, offset))
			refused(t, "response", err, ErrResponse)
		}
		for offset := 1; offset < len(x.state); offset += wordSize {
			if _, err := i.Finalize(message, flipped(x.state, offset), x.response); err == nil {
				t.Errorf("a state altered at %d gave a signature", offset)
			}
		}
		response, err := i.Sign(x.secret, flipped(x.blinded, wordSize/2))
		check(t, err)
		_, err = i.Finalize(message, x.state, response)
		refused(t, "blinded request", err, ErrResponse)
	})
}

func TestWrongLengthsAndVersionsAreRefused(t *testing.T) {
	eachScheme(t, func(t *testing.T, scheme Scheme, i issuer) {
		x := i.mustIssue(t)
		for _, c := range []struct {
			name      string
			valid     []byte
			versioned bool
			want      error
			use       func([]byte) error
		}{
			{"private key", i.private, true, ErrKey, func(b []byte) error { _, err := ParseSigner(scheme, b); return err }},
			{"public key", i.public, true, ErrKey, func(b []byte) error { _, err := ParseVerifier(scheme, b); return err }},
			{"commitment", x.commitment, false, ErrCommitment, func(b []byte) error { _, _, err := i.Blind(message, b); return err }},
			{"secret", x.secret, scheme.Interactive(), ErrSecret, func(b []byte) error { _, err := i.Sign(b, x.blinded); return err }},
			{"blinded", x.blinded, false, ErrBlinded, func(b []byte) error { _, err := i.Sign(x.secret, b); return err }},
			{"state", x.state, true, ErrState, func(b []byte) error { _, err := i.Finalize(message, b, x.response); return err }},
			{"response", x.response, false, ErrResponse, func(b []byte) error { _, err := i.Finalize(message, x.state, b); return err }},
			{"signature", x.signature, false, ErrSignature, func(b []byte) error { return i.Verify(message, b) }},
		} {
			check(t, c.use(c.valid))
			for _, wrong := range wrongLengths(c.valid) {
				refused(t, c.name, c.use(wrong), c.want)
			}
			if c.versioned {
				refused(t, c.name+" version", c.use(flipped(c.valid, 0)), c.want)
			}
		}
	})
}

func TestUnknownSchemesAreRefused(t *testing.T) {
	check(t, errors.Join(RSA.Validate(), Abe.Validate()))
	const unknown Scheme = "RSA"
	_, _, generateErr := GenerateKey(unknown)
	_, signerErr := ParseSigner(unknown, nil)
	_, verifierErr := ParseVerifier(unknown, nil)
	for _, err := range []error{unknown.Validate(), generateErr, signerErr, verifierErr} {
		refused(t, "scheme", err, ErrScheme)
	}
}

func TestNothingTheIssuerSeesRecurs(t *testing.T) {
	eachScheme(t, func(t *testing.T, _ Scheme, i issuer) {
		x := i.mustIssue(t)
		seen := slices.Concat(x.secret, x.commitment, x.blinded, x.response)
		for field := range slices.Chunk(x.signature, wordSize) {
			if bytes.Contains(seen, field) {
				t.Error("a field of the signature is not blinded")
			}
		}
		_, again, err := i.Blind(message, x.commitment)
		check(t, err)
		if bytes.Equal(again, x.blinded) {
			t.Error("one message was blinded the same way twice")
		}
	})
}

func TestConcurrentUse(t *testing.T) {
	eachScheme(t, func(t *testing.T, _ Scheme, i issuer) {
		var members sync.WaitGroup
		for range 4 {
			members.Go(func() {
				x, err := i.issue(message)
				if err = errors.Join(err, i.Verify(message, x.signature)); err != nil {
					t.Error(err)
				}
			})
		}
		members.Wait()
	})
}

func TestASeedReplays(t *testing.T) {
	eachScheme(t, func(t *testing.T, _ Scheme, i issuer) {
		run := func() []byte {
			cryptotest.SetGlobalRandom(t, 7)
			return i.mustIssue(t).signature
		}
		if first := run(); !bytes.Equal(first, run()) {
			t.Error("one seed gave two signatures")
		}
	})
}

func FuzzDecoders(f *testing.F) {
	issuers, vectors := map[Scheme]issuer{}, readVectors(f).Schemes
	for _, scheme := range []Scheme{RSA, Abe} {
		issuers[scheme] = vectorIssuer(f, scheme)
		x := vectors[scheme]
		for _, seed := range [][]byte{x.Private, x.Public, x.Secret, x.Commitment, x.State, x.Blinded, x.Response, x.Signature} {
			f.Add(scheme == Abe, seed)
		}
	}
	f.Fuzz(func(t *testing.T, abe bool, data []byte) {
		scheme := map[bool]Scheme{false: RSA, true: Abe}[abe]
		i, x := issuers[scheme], vectors[scheme]
		_, _ = ParseSigner(scheme, data)
		_, _, _ = i.Blind(x.Message, data)
		_, _ = i.Sign(data, x.Blinded)
		_, _ = i.Sign(x.Secret, data)
		if v, err := ParseVerifier(scheme, data); err == nil && !bytes.Equal(encodePublic(v), data) {
			t.Error("a public key has two encodings")
		}
		if _, err := i.Finalize(x.Message, data, x.Response); err == nil && !bytes.Equal(data, x.State) {
			t.Error("another state was accepted")
		}
		if _, err := i.Finalize(x.Message, x.State, data); err == nil && !bytes.Equal(data, x.Response) {
			t.Error("another response was accepted")
		}
		if i.Verify(x.Message, data) == nil && !bytes.Equal(data, x.Signature) {
			t.Error("another signature was accepted")
		}
	})
}

func encodePublic(v Verifier) []byte {
	if abe, ok := v.(*abeVerifier); ok {
		return versioned(appendPoints(nil, abe.y))
	}
	return versioned(v.(*rsaVerifier).key.N.Bytes())
}

func BenchmarkToken(b *testing.B) {
	for _, scheme := range []Scheme{RSA, Abe} {
		i := vectorIssuer(b, scheme)
		x := i.mustIssue(b)
		run := func(name string, step func() error) {
			b.Run(string(scheme)+"/"+name, func(b *testing.B) {
				for b.Loop() {
					check(b, step())
				}
			})
		}
		run("CommitAndSign", func() error {
			secret, _, commitErr := i.Commit()
			_, err := i.Sign(secret, x.blinded)
			return errors.Join(commitErr, err)
		})
		run("Blind", func() error { _, _, err := i.Blind(message, x.commitment); return err })
		run("Finalize", func() error { _, err := i.Finalize(message, x.state, x.response); return err })
		run("Verify", func() error { return i.Verify(message, x.signature) })
	}
}
