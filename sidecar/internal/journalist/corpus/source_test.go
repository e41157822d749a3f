package corpus

import (
	"context"
	"reflect"
	"testing"
)

const fictional = "testdata/fictional.jsonl"

// testSource holds a Source of the fictional sample to the behaviour that all must share.
func testSource(t *testing.T, source Source) {
	t.Run("selections", func(t *testing.T) { testSelections(t, source) })
	t.Run("refusals", func(t *testing.T) { testRefusals(t, source) })
	t.Run("browsing", func(t *testing.T) { testBrowsing(t, source) })
	t.Run("progress", func(t *testing.T) {
		done, total := 0, 0
		_, err := source.Read(t.Context(), everything, func(d, all int) {
			if d < done || d > all {
				t.Errorf("progress went from %d to %d of %d", done, d, all)
			}
			done, total = d, all
		})
		if err != nil || done != total || total == 0 {
			t.Errorf("ended at %d of %d: %v", done, total, err)
		}
	})
	t.Run("cancellation", func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		_, err := source.Read(ctx, everything, func(int, int) { cancel() })
		wantError(t, err, context.Canceled, "")
	})
}

func TestFileSource(t *testing.T) { testSource(t, open(t, fictional, Options{})) }

func testSelections(t *testing.T, source Source) {
	const (
		a  = "a: José Quillon, Marrow Bay"
		b  = "b: clerk@example.org"
		c  = "c: José Quillon, Jovan Quist, Tess Harrow"
		qa = "a: Nettle Works"
		e  = "e: Joanna Pell"
	)
	type list = []string
	for name, test := range map[string]struct {
		selection Selection
		want      string
	}{
		"everything":             {everything, a + "; " + b + "; " + c + "; " + qa + "; " + e},
		"a project, named twice": {Selection{Projects: list{"quarry.2024", "quarry.2024"}}, qa + "; " + e},
		"a tag in any case":      {Selection{Tags: list{"CHECKED"}}, a + "; " + c},
		"a tag across projects":  {Selection{Tags: list{"loans"}}, a + "; " + e},
		"a tag in one project":   {Selection{Projects: list{"harbour"}, Tags: list{"loans"}}, a},
		"a folder, not its twin": {Selection{Folders: list{"/leak/bank/"}}, a + "; " + b},
		"nested folders":         {Selection{Folders: list{"/leak/bank", "/leak/bank/2011"}}, a + "; " + b},
		"the root folder":        {Selection{Folders: list{"/"}}, a + "; " + b + "; " + c},
		"a Windows folder":       {Selection{Folders: list{`C:\files\`}}, qa + "; " + e},
		"an id in two projects":  {Selection{DocumentIDs: list{"a"}}, a + "; " + qa},
		"a union":                {Selection{Tags: list{"checked"}, Folders: list{"/leak/bank"}, DocumentIDs: list{"e", "c"}}, a + "; " + b + "; " + c + "; " + e},
		"documents without name": {Selection{Tags: list{"blank"}}, ""},
		"categories":             {Selection{Everything: true, Categories: list{"location", "DATE"}}, "a: 4 May 2011, Marrow Bay"},
		"never share":            {Selection{Tags: list{"checked"}, NeverShare: list{"QUILLON, Jose", "", "marrow bay"}}, "c: Jovan Quist, Tess Harrow"},
	} {
		if got := summary(read(t, source, test.selection)); got != test.want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, test.want)
		}
		wantNamesAlike(t, source, test.selection)
	}
	gone := Selection{Projects: list{"harbour", "gone"}, Tags: list{"loans", "gone"}}
	if got := summary(read(t, source, gone.Tolerant())); got != a {
		t.Errorf("with a project and a tag gone: %s", got)
	}
	first := read(t, source, everything)[0]
	if first.Project != "harbour" || first.Title != "Minutes" || first.Routing != "a" || first.Names[0].Key >= first.Names[1].Key {
		t.Errorf("the first document is %+v", first)
	}
}

func testRefusals(t *testing.T, source Source) {
	type list = []string
	for name, test := range map[string]struct {
		selection Selection
		kind      error
		text      string
	}{
		"nothing":           {Selection{Categories: list{"PERSON"}, NeverShare: list{"Secret"}}, ErrNothingSelected, "nothing is selected"},
		"everything and":    {Selection{Everything: true, Tags: list{"loans"}}, ErrSelection, "not both"},
		"unknown project":   {Selection{Projects: list{"harbour", "secret"}}, ErrNotFound, "project 2 of 2"},
		"project pattern":   {Selection{Projects: list{"*"}}, ErrNotFound, "project 1 of 1"},
		"unknown tag":       {Selection{Tags: list{"loans", "secret"}}, ErrSelection, "tag 2 of 2"},
		"tag elsewhere":     {Selection{Projects: list{"quarry.2024"}, Tags: list{"checked"}}, ErrSelection, "tag 1 of 1"},
		"half a folder":     {Selection{Folders: list{"/leak/ban"}}, ErrSelection, "folder 1 of 1"},
		"unknown ids":       {Selection{DocumentIDs: list{"secret", "a", "x"}}, ErrNotFound, "numbers [1 3]"},
		"blank folder":      {Selection{Folders: list{" "}}, ErrSelection, "is empty"},
		"unknown category":  {Selection{Everything: true, Categories: list{"secret"}}, ErrSelection, "category 1"},
		"keyless name":      {Selection{Everything: true, NeverShare: list{"Secret", "?!"}}, ErrSelection, "entry 2"},
		"most tags":         {Selection{Tags: numbered("t%d", MaxFilters)}, ErrSelection, "select no document"},
		"most folders":      {Selection{Folders: numbered(`D:\%d`, MaxFilters)}, ErrSelection, "select no document"},
		"too many tags":     {Selection{Tags: make(list, MaxFilters+1)}, ErrTooLarge, "501 tags"},
		"too many folders":  {Selection{Folders: make(list, MaxFilters+1)}, ErrTooLarge, "501 folders"},
		"too many projects": {Selection{Projects: make(list, MaxProjects+1)}, ErrTooLarge, "1001 projects"},
		"too many ids":      {Selection{DocumentIDs: make(list, MaxListLength+1)}, ErrTooLarge, "100001 document ids"},
		"too many left out": {Selection{Everything: true, ExcludedNames: make(list, MaxExcluded+1)}, ErrTooLarge, "20001 excluded"},
		"too many names":    {Selection{Everything: true, NeverShare: make(list, MaxListLength+1)}, ErrTooLarge, "100001 never-share"},
	} {
		t.Run(name, func(t *testing.T) {
			wantRefusal(t, source, test.selection, test.kind, test.text)
			wantRefusal(t, source, test.selection, ErrSelection, test.text)
		})
	}
}

func testBrowsing(t *testing.T, source Source) {
	want := Catalog{[]Project{
		{"harbour", 4, []Choice{{"checked", 2}, {"blank", 1}, {"loans", 1}},
			[]Choice{{"/", 4}, {"/leak", 4}, {"/leak/bank", 2}, {"/leak/bank/2011", 1}, {"/leak/banking", 1}, {"/leak/empty", 1}}},
		{"quarry.2024", 2, []Choice{{"loans", 1}}, []Choice{{"C:", 2}, {`C:\files`, 2}, {`C:\files\old`, 1}}},
	}}
	if got, err := source.Catalog(t.Context()); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("catalog: %+v, %v", got, err)
	}

	for _, test := range []struct {
		projects []string
		prefix   string
		limit    int
		want     string
	}{
		{nil, "jo", 0, "Joanna Pell, José Quillon, Jovan Quist"},
		{nil, "JO", 1, "José Quillon"},
		{[]string{"quarry.2024"}, "jo", 5, "Joanna Pell"},
		{nil, "harr", 5, "Tess Harrow"},
		{nil, "jovan q", 5, "Jovan Quist"},
		{nil, "may", 5, ""},
		{nil, `*"`, 5, ""},
		{nil, "", 5, ""},
	} {
		if got, err := source.Suggest(t.Context(), test.projects, test.prefix, test.limit); err != nil || spellings(got) != test.want {
			t.Errorf("suggestions for %q: %q, %v", test.prefix, spellings(got), err)
		}
	}
	_, err := source.Suggest(t.Context(), []string{"secret"}, "jo", 5)
	wantError(t, err, ErrNotFound, "project 1")
	_, err = source.Suggest(t.Context(), nil, "a b c d e f g h i j k l m n o p secret", 5)
	wantError(t, err, ErrTooLarge, "16 words")

	for id, want := range map[string]string{"a": "José Quillon, Marrow Bay", "b": "clerk@example.org", "d": ""} {
		if got, err := source.NamesOf(t.Context(), "harbour", id, ""); err != nil || got == nil || spellings(got) != want {
			t.Errorf("names of %s: %v, %v", id, got, err)
		}
	}
	_, err = source.NamesOf(t.Context(), "harbour", "e", "e")
	wantError(t, err, ErrNotFound, "selects no document")
}
