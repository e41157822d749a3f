package corpus

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"unsafe"
)

func people(spellings ...string) []Name {
	var list []Name
	for _, spelling := range spellings {
		list = append(list, Name{Spelling: spelling, Category: "PERSON"})
	}
	return list
}

func TestStaticHonoursTheSelection(t *testing.T) {
	source := Static{
		{ID: "z", Names: people("Tess Harrow", "Ivo Brandt")},
		{Names: []Name{{Key: "given", Spelling: "No Category"}}},
	}
	documents := read(t, source, Selection{Everything: true, NeverShare: []string{"brandt ivo"}})
	if got := summary(documents); got != "2: No Category; z: Tess Harrow" || documents[0].Names[0].Key != "given" {
		t.Errorf("got %+v", documents)
	}
	if got := summary(read(t, source, Selection{Projects: []string{defaultProject}, Categories: []string{"PERSON"}})); got != "z: Ivo Brandt, Tess Harrow" {
		t.Errorf("a name of unknown category passed a choice of categories: %s", got)
	}
	if source[0].Names[0].Key != "" {
		t.Error("reading changed the source")
	}
	wantRefusal(t, source, Selection{}, ErrNothingSelected, "")
}

func TestOrderOfRecordsDoesNotMatter(t *testing.T) {
	entities := []entity{
		{Mention: "ivo brandt", Category: "PERSON"}, {Mention: "Ivo Brandt", Category: "LOCATION"}, {Mention: "Ivo Brandt", Category: "PERSON"},
		{Mention: "Tess Harrow", Category: "PERSON"}, {Mention: "Harrow, Tess", Category: "DATE", Hidden: true}, {Mention: "TESS HARROW"},
	}
	sc, _ := newScope(everything)
	draw := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		draw.Shuffle(len(entities), reflect.Swapper(entities))
		c, d := newCollector(sc), &draft{}
		for _, e := range entities {
			if err := c.add(d, e); err != nil {
				t.Fatal(err)
			}
		}
		if err := c.finish(d); err != nil || c.pending != 0 {
			t.Fatal(err, c.pending)
		}
		if got := c.done().spelledOut()[0].Names; len(got) != 1 || got[0].Spelling != "Ivo Brandt" || got[0].Category != "PERSON" {
			t.Fatalf("%v gave %v", entities, got)
		}
	}
}

func TestRepeatedStringsAreInterned(t *testing.T) {
	documents := read(t, fileOf(t, `{"id":1,"entities":[{"mention":"Ivo Brandt"}]}
{"id":2,"entities":[{"mention":"Ivo Brandt"}]}
{"id":3,"entities":[{"mention":"BRANDT, Ivo"}]}`), everything)
	a, b, c := documents[0].Names[0], documents[1].Names[0], documents[2].Names[0]
	if unsafe.StringData(a.Spelling) != unsafe.StringData(b.Spelling) || unsafe.StringData(a.Key) != unsafe.StringData(c.Key) {
		t.Error("equal strings are held twice")
	}
}

func TestDocumentLimit(t *testing.T) {
	source := make(Static, MaxDocuments+1)
	wantRefusal(t, source, everything, ErrTooLarge, "more than 100000 documents")
	read(t, source[1:], everything)
}

// The collector starts near its limits, since reaching them takes too long for a unit test.
func TestPairLimit(t *testing.T) {
	sc, _ := newScope(everything)
	collect := func(c *collector, mention string) error {
		d := &draft{}
		if err := c.add(d, entity{Mention: mention}); err != nil {
			return err
		}
		return c.finish(d)
	}
	c := newCollector(sc)
	c.pairs = MaxPairs - 1
	if err := collect(c, "Last One"); err != nil {
		t.Fatal(err)
	}
	wantError(t, collect(c, "Secret"), ErrTooLarge, "more than 2000000 document-name pairs")

	c = newCollector(sc)
	c.pending = maxPending
	wantError(t, c.add(&draft{}, entity{Mention: "Secret"}), ErrTooLarge, "pairs")
}

func TestListsAreBounded(t *testing.T) {
	var source Static
	for _, project := range numbered("p%d", MaxProjects+1) {
		source = append(source, Document{Project: project, Names: people("Agent " + project)})
	}
	wantRefusal(t, source, everything, ErrMalformed, "at most 1000 projects")
	if got, err := source[1:].Suggest(t.Context(), nil, "agent", 1000); len(got) != MaxSuggestions {
		t.Errorf("%d suggestions, %v", len(got), err)
	}
	counts := tallyOf(numbered("tag%d", MaxChoices+1))
	counts["tag99"]++
	if got := topChoices(counts); len(got) != MaxChoices || got[0] != (Choice{"tag99", 2}) {
		t.Errorf("%d choices, from %v", len(got), got[0])
	}
}

func tallyOf(values []string) map[string]int {
	counts := map[string]int{}
	for _, value := range values {
		counts[value]++
	}
	return counts
}

func TestAncestors(t *testing.T) {
	for folder, want := range map[string][]string{
		"":            nil,
		"/":           {"/"},
		`/a\b//c/`:    {`/a\b//c`, `/a\b`, "/"},
		"a/b":         {"a/b", "a"},
		`C:\a`:        {`C:\a`, "C:"},
		`\\nas\share`: {`\\nas\share`, `\\nas`, `\`},
	} {
		if got := slices.Collect(ancestors(folder)); !slices.Equal(got, want) {
			t.Errorf("%q: got %q, want %q", folder, got, want)
		}
	}
}
