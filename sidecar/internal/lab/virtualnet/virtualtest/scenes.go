package virtualtest

import (
	"reflect"
	"slices"
	"testing"

	"github.com/fxamacker/cbor/v2"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
)

// All names in the tests are fictional.
const (
	Marsh = "Quillon Marsh"
	Verne = "Ida Verne"
)

func Trio(t *testing.T, config virtualnet.Config) (net Net, asker, owner, other *virtualnet.Member) {
	t.Helper()
	net = New(t, config)
	asker = net.Join("asker", []string{Marsh})
	owner = net.Join("owner", []string{Marsh, Verne}, []string{Marsh}, []string{"Tarn Holdings"})
	other = net.Join("other", []string{Verne})
	net.Settle()
	return net, asker, owner, other
}

func Counts(results []querier.Result) map[string][]int {
	found := map[string][]int{}
	for _, result := range results {
		found[result.Nym] = append([]int{result.Documents}, result.PerName...)
	}
	return found
}

func Expect[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

func EachMode(t *testing.T, test func(*testing.T, virtualnet.Config)) {
	for _, mode := range Modes {
		t.Run(string(mode), func(t *testing.T) {
			t.Parallel()
			test(t, Config(mode))
		})
	}
}

func States(member *virtualnet.Member, conversation string) (found []string) {
	for _, message := range Must(member.GetConversation(conversation)).Messages {
		if message.From == "me" {
			found = append(found, message.State)
		}
	}
	return found
}

func AwaitHeard(net Net, member *virtualnet.Member, conversation string, want ...string) {
	net.T.Helper()
	net.Await("messages", func() bool { return len(Heard(member, conversation)) >= len(want) })
	if got := Heard(member, conversation); !slices.Equal(got, want) {
		net.T.Fatalf("heard %.40q, want %.40q", got, want)
	}
}

// CountRequests returns the number, from now on, of a member's requests that match.
func CountRequests(net Net, member *virtualnet.Member, match func(virtualnet.Request) bool) *int {
	seen := new(int)
	net.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		if request.From == member && match(request) {
			*seen++
		}
	}
	return seen
}

func CopyOfVault(member *virtualnet.Member) *table.Memory {
	return member.Config.Store.(*table.Memory).Clone()
}

func RowsOf[T any](vault *table.Memory, name string) (rows []T) {
	vault.Each(func(table string, _, value []byte) {
		var row T
		if table == name && cbor.Unmarshal(value, &row) == nil {
			rows = append(rows, row)
		}
	})
	return rows
}
