package corpus

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/nevershare"
)

func TestAListedPersonsOtherNamesAndAddressesAreWithheld(t *testing.T) {
	source := fileOf(t, `{"id":"p","schema":"Person","properties":{"name":["Tess Harrow"],"alias":["Teresa Quill"],"email":["tq77@example.org"]}}
{"id":"q","schema":"Person","properties":{"name":["Ida Verne"],"email":["iv@example.org"]}}
{"id":"d","schema":"Pages","properties":{"peopleMentioned":["QUILL, Teresa","Ida Verne"]}}`)
	for _, namesOnly := range []bool{false, true} {
		for category, withheld := range map[string]string{"PERSON": "Teresa Quill", "EMAIL": "tq77@example.org"} {
			selection := Selection{Everything: true, NamesOnly: namesOnly, Categories: []string{category}}
			collected := collect(t, source, selection)
			stored, err := Assemble(func(yield func(Part, error) bool) {
				for part := range collected.Parts() {
					yield(part, nil)
				}
			})
			require.NoError(t, err)
			for _, c := range []*Collection{collected, stored} {
				sifted, err := c.Sift(t.Context(), selection, nevershare.New(nevershare.Entries([]string{"Tess Harrow"})), nil)
				require.NoError(t, err)
				require.Equal(t, 1, sifted.NameCount(), "%v", counts(sifted.Collection))
				require.Contains(t, sifted.Withheld.Examples, withheld)
				require.Contains(t, sifted.Effects[0].Spellings, withheld)
			}
		}
	}
}
