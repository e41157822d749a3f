package wire_test

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/fxamacker/cbor/v2"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// grammar reads the small part of CDDL that schemas/wire.cddl uses.
type grammar map[string]string

func readGrammar(t *testing.T) grammar {
	text := regexp.MustCompile(`;.*`).ReplaceAllString(string(must(os.ReadFile("../../../../schemas/wire.cddl"))), "")
	rules := grammar{}
	for _, rule := range regexp.MustCompile(`(?m)^([a-z-]+) = (\[[^\]]*\]|.*)`).FindAllStringSubmatch(text, -1) {
		rules[rule[1]] = rule[2]
	}
	if len(rules) == 0 {
		t.Fatal("no rules were read")
	}
	return rules
}

func (g grammar) acceptsBytes(shape string, encoded []byte) bool {
	var value any
	return cbor.Unmarshal(encoded, &value) == nil && g.accepts(shape, value)
}

func (g grammar) accepts(shape string, value any) bool {
	shape = strings.TrimSpace(shape)
	items, isArray := value.([]any)
	raw, isBytes := value.([]byte)
	if each, repeats := strings.CutPrefix(shape, "[* "); repeats {
		return isArray && !slices.ContainsFunc(items, func(item any) bool { return !g.accepts(strings.TrimSuffix(each, "]"), item) })
	}
	if strings.HasPrefix(shape, "[") {
		fields := regexp.MustCompile(`: ([^,\]]+)`).FindAllStringSubmatch(shape, -1)
		return isArray && slices.EqualFunc(fields, items, func(field []string, item any) bool { return g.accepts(field[1], item) })
	}
	if choices := strings.Split(shape, " / "); len(choices) > 1 {
		return slices.ContainsFunc(choices, func(choice string) bool { return g.accepts(choice, value) })
	}
	if size, sized := strings.CutPrefix(shape, "bstr .size "); sized {
		return isBytes && strconv.Itoa(len(raw)) == size
	}
	if inner, nested := strings.CutPrefix(shape, "bstr .cbor "); nested {
		return isBytes && g.acceptsBytes(inner, raw)
	}
	if rule, named := g[shape]; named {
		return g.accepts(rule, value)
	}
	prelude := map[string]string{"uint": "uint64", "tstr": "string", "bstr": "[]uint8", "bool": "bool", "null": "<nil>"}
	return prelude[shape] == fmt.Sprintf("%T", value) || (!isBytes && strings.Trim(shape, `"`) == fmt.Sprint(value))
}

func TestTheCodeFollowsTheCDDL(t *testing.T) {
	rules, v := readGrammar(t), readVectors(t)
	samples := map[string][][]byte{
		"signed-manifest": {v.Manifest}, "page": {v.Page}, "letter": {v.Letter}, "slot": {v.ToOwner, v.ToQuerier},
		"frame": {v.Frame[2:][:int(v.Frame[0])<<8|int(v.Frame[1])]},
		"entry": {v.Record, v.Query, v.Replies, v.Revocations[0], v.Revocations[1]},
	}
	slot := must(wire.Decode[wire.Slot](v.ToOwner))
	for rule, values := range map[string][]any{
		"entry": {
			wire.Entry{Kind: wire.KindCoverKey, Body: wire.Encode(wire.PublicKey{})},
			wire.Entry{Kind: wire.KindSlot, Body: wire.Encode(slot)}, wire.Entry{Kind: wire.KindMailbox, Body: wire.Encode(slot)},
		},
		"post": {wire.Post{Entry: must(wire.Decode[wire.Entry](v.Record))}}, "invitation": {wire.Invitation{}}, "recovery-code": {wire.RecoveryCode{}},
		"blocks-request": {wire.BlocksRequest{}}, "head": {wire.Head{Hashes: make([]wire.Hash, 2)}}, "nym": {wire.Nym{}},
		"replies-request": {wire.RepliesRequest{}}, "reply-page": {wire.ReplyPage{Sealed: [][]byte{make([]byte, wire.ReplySize)}}},
		"signer": {wire.Signer{}}, "stamp": {wire.Stamp{}},
		"pir-request": {wire.PIRRequest{}}, "join-request": {wire.JoinRequest{}}, "sign-in-request": {wire.SignInRequest{}},
		"sign-in-code": {wire.SignInCode{}}, "allowance-request": {wire.AllowanceRequest{}}, "allowance": {wire.Allowance{}},
		"commitments-request": {wire.CommitmentsRequest{}}, "commitments": {wire.Commitments{}}, "tokens-request": {wire.TokensRequest{}},
	} {
		for _, value := range values {
			samples[rule] = append(samples[rule], wire.Encode(value))
		}
	}
	for rule, encodings := range samples {
		for i, encoded := range encodings {
			if !rules.acceptsBytes(rule, encoded) {
				t.Errorf("sample %d is not a %s", i, rule)
			}
			if rules.acceptsBytes("header", encoded) {
				t.Errorf("a %s passes for a header", rule)
			}
		}
	}
	if rules.acceptsBytes("entry", wire.Encode(wire.Entry{Kind: wire.KindSlot, Body: wire.Encode(wire.Slot{})})) {
		t.Error("an empty slot passes")
	}
}
