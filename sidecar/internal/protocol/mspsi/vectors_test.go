package mspsi

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/cryptotest"

	"github.com/cloudflare/circl/group"
	"github.com/cloudflare/circl/oprf"
	"github.com/oasisprotocol/curve25519-voi/curve/scalar"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
)

type hexWords []byte

func (w *hexWords) UnmarshalText(text []byte) error {
	decoded, err := hex.DecodeString(string(text))
	*w = decoded
	return err
}

type vectors struct {
	RFC9497 struct {
		Secret hexWords
		Cases  []struct{ Input, Blind, Blinded, Evaluated, Output hexWords }
	}
	Search struct {
		Secret, Owner, Filter, Blinds, Query, Reply hexWords
		Documents                                   int
		Names                                       []struct {
			Key     string
			Pretag  hexWords
			Holders []uint32
			Tags    []hexWords
		}
	}
	RefusedElements map[string]hexWords
}

func readVectors(t testing.TB) (v vectors) {
	check(t, json.Unmarshal(must(os.ReadFile("../../../../schemas/vectors/mspsi.json")), &v))
	if len(v.RFC9497.Cases) == 0 || len(v.Search.Names) == 0 || len(v.RefusedElements) == 0 {
		t.Fatal("vectors are missing")
	}
	return v
}

func blindWith(key string, blind []byte) []byte {
	blinded := multiply(hashToGroup(key), must(scalar.NewFromCanonicalBytes(blind)))
	return blinded[:]
}

func TestRFC9497Vectors(t *testing.T) {
	v := readVectors(t).RFC9497
	for _, c := range v.Cases {
		reply := must(Evaluate(Secret(v.Secret), Elements(bytes.Repeat(c.Blinded, Slots))))
		pretags := must(must(NewUnblinder([]string{string(c.Input)}, Blinds(bytes.Repeat(c.Blind, Slots)))).Pretags(reply))
		if !bytes.Equal(blindWith(string(c.Input), c.Blind), c.Blinded) ||
			reply != Elements(bytes.Repeat(c.Evaluated, Slots)) || pretags[0] != Pretag(c.Output) {
			t.Errorf("input %x disagrees", c.Input)
		}
	}
}

func TestSearchVector(t *testing.T) {
	v := readVectors(t).Search
	if must(Evaluate(Secret(v.Secret), Elements(v.Query))) != Elements(v.Reply) {
		t.Error("the reply disagrees")
	}
	var keys []string
	for _, name := range v.Names {
		keys = append(keys, name.Key)
	}
	pretags := must(must(NewUnblinder(keys, Blinds(v.Blinds))).Pretags(Elements(v.Reply)))
	f := must(filter.Parse(v.Filter))
	for i, name := range v.Names {
		if !bytes.Equal(blindWith(name.Key, slot(v.Blinds, i)[:]), slot(v.Query, i)[:]) || pretags[i] != Pretag(name.Pretag) {
			t.Errorf("%s: the element or pretag disagrees", name.Key)
		}
		if got := Holders(f, v.Documents, Owner(v.Owner), pretags[i]); !slices.Equal(got, name.Holders) {
			t.Errorf("%s: holders %v, want %v", name.Key, got, name.Holders)
		}
		for j, document := range name.Holders {
			var tag filter.Tag
			if newTagger(Owner(v.Owner), pretags[i]).tag(&tag, document); tag != filter.Tag(name.Tags[j]) {
				t.Errorf("%s: the tag of document %d disagrees", name.Key, document)
			}
		}
	}
	if got := Holders(f, v.Documents-1, Owner(v.Owner), pretags[0]); slices.Contains(got, uint32(v.Documents-1)) {
		t.Errorf("holders %v go past the document count", got)
	}
}

func TestBadElementsAreRefusedInEverySlot(t *testing.T) {
	v := readVectors(t)
	u, valid := ask(t, "a")
	for name, element := range v.RefusedElements {
		for i := range Slots {
			elements := valid
			copy(slot(elements[:], i)[:], element)
			refused(t, name+" in Validate", elements.Validate(), ErrElement)
			_, err := Evaluate(Secret(v.Search.Secret), elements)
			refused(t, name+" in a query", err, ErrElement)
			_, err = u.Pretags(elements)
			refused(t, name+" in a reply", err, ErrElement)
		}
	}
}

func TestByteEqualToCircl(t *testing.T) {
	cryptotest.SetGlobalRandom(t, 1)
	keys := []string{"", "a", "架空", "\x00\xff", strings.Repeat("k", 300), strings.Repeat("k", MaxKeySize)}
	suite := oprf.SuiteRistretto255
	for range 4 {
		_, secret := randomScalar()
		blinds, query, err := Blind(keys)
		check(t, err)
		reply := must(Evaluate(secret, query))
		pretags := must(must(NewUnblinder(keys, blinds)).Pretags(reply))

		var circlKey oprf.PrivateKey
		check(t, circlKey.UnmarshalBinary(suite, secret[:]))
		client, server := oprf.NewClient(suite), oprf.NewServer(suite, &circlKey)
		for i, key := range keys {
			blind := suite.Group().NewScalar()
			check(t, blind.UnmarshalBinary(slot(blinds[:], i)[:]))
			state, request, err := client.DeterministicBlind([][]byte{[]byte(key)}, []oprf.Blind{blind})
			check(t, err)
			evaluation := must(server.Evaluate(request))
			theirs := slices.Concat(must(request.Elements[0].MarshalBinary()), must(evaluation.Elements[0].MarshalBinary()),
				must(client.Finalize(state, evaluation))[0])
			if !bytes.Equal(theirs, slices.Concat(slot(query[:], i)[:], slot(reply[:], i)[:], pretags[i][:])) {
				t.Errorf("key %d disagrees", i)
			}
		}
	}
}

func FuzzElement(f *testing.F) {
	v := readVectors(f)
	f.Add(slot(v.Search.Query, 0)[:])
	for _, element := range v.RefusedElements {
		f.Add([]byte(element))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		elements := Elements(v.Search.Query)
		copy(slot(elements[:], 0)[:], data)
		if elements.Validate() != nil {
			return
		}
		if must(Evaluate(Secret{1}, elements)) != elements {
			t.Error("accepted elements do not re-encode identically")
		}
		check(t, group.Ristretto255.NewElement().UnmarshalBinary(slot(elements[:], 0)[:]))
	})
}
