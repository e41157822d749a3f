package demo

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestPeopleAreChecked(t *testing.T) {
	assert.ErrorContains(t, checkPeople(t.Context(), make([]Person, MaxJournalists+1)), "at most")
	assert.ErrorContains(t, checkPeople(t.Context(), []Person{{"Zoë", "a.jsonl", true}, {"ZOË", "b.jsonl", true}}), "two journalists")
}

func TestTheSwitchboardReachesNothingElse(t *testing.T) {
	other := httptest.NewServer(http.NotFoundHandler())
	defer other.Close()
	client := &http.Client{Transport: switchboard{hubHost: other.Listener.Addr().String()}}
	for address, reached := range map[string]bool{"http://" + hubHost: true, other.URL: false} {
		response, err := client.Get(address)
		if assert.Equal(t, reached, err == nil, address) && reached {
			response.Body.Close()
		}
	}
}
