package names

import (
	"encoding/json"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

type vector struct {
	Kind  string   `json:"kind"`
	Key   string   `json:"key"`
	Names []string `json:"names"`
}

type vectorFile struct {
	Version         int        `json:"version"`
	Unicode         string     `json:"unicode"`
	CodePointDigest string     `json:"codePointDigest"`
	Vectors         []vector   `json:"vectors"`
	Different       [][]string `json:"different"`
}

func readVectors(t testing.TB) vectorFile {
	t.Helper()
	data, err := os.ReadFile("../../../../schemas/vectors/match-keys.json")
	if err != nil {
		t.Fatal(err)
	}
	var file vectorFile
	if err := json.Unmarshal(data, &file); err != nil {
		t.Fatal(err)
	}
	if file.Version != Version || len(file.Vectors) == 0 || len(file.Different) == 0 {
		t.Fatalf("the vectors are empty or not for version %d", Version)
	}
	return file
}

func vectorNames(t testing.TB) []string {
	file := readVectors(t)
	all := slices.Concat(file.Different...)
	for _, v := range file.Vectors {
		all = append(all, v.Names...)
	}
	return all
}

func TestVectors(t *testing.T) {
	for _, v := range readVectors(t).Vectors {
		for _, name := range v.Names {
			if got := Key(name); got != v.Key {
				t.Errorf("%s: Key(%q) = %q, want %q", v.Kind, name, got, v.Key)
			}
		}
	}
}

func TestDifferentNamesStayApart(t *testing.T) {
	for _, group := range readVectors(t).Different {
		seen := map[string]string{"": "no name"}
		for _, name := range group {
			if other, taken := seen[Key(name)]; taken {
				t.Errorf("%q has the key of %q", name, other)
			}
			seen[Key(name)] = name
		}
	}
}

func TestRetypingKeepsTheKey(t *testing.T) {
	retypings := map[string]func(string) string{
		"upper case":    strings.ToUpper,
		"lower case":    strings.ToLower,
		"Turkish upper": func(s string) string { return strings.ToUpperSpecial(unicode.TurkishCase, s) },
		"decomposed":    norm.NFD.String,
		"quoted":        func(s string) string { return "«" + s + "»." },
		"other spaces":  func(s string) string { return "\t" + strings.ReplaceAll(s, " ", "\u3000\n") },
		"invisible":     func(s string) string { return strings.Join(strings.Split(s, ""), "\u200d") },
	}
	for _, name := range vectorNames(t) {
		for kind, retype := range retypings {
			if got, want := Key(retype(name)), Key(name); got != want {
				t.Errorf("%s of %q: got %q, want %q", kind, name, got, want)
			}
		}
	}
}

func TestTwoWordsMatchInEitherOrder(t *testing.T) {
	pool := slices.Concat(formTables["last"], formTables["first or last"], wordTables["articles"],
		strings.Fields("Marta Ivanov Holdings GmbH The And Юрий كريم"))
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		a, b := pool[random.IntN(len(pool))], pool[random.IntN(len(pool))]
		if want := Key(a + " " + b); Key(b+", "+a) != want || Key(b+" "+a) != want {
			t.Errorf("%q and %q: keys %q, %q and %q", a, b, want, Key(b+", "+a), Key(b+" "+a))
		}
	}
}

func TestEveryLegalFormGoesUnlessItIsTheName(t *testing.T) {
	for section, forms := range formTables {
		for _, form := range forms {
			if got := Key("Tarnhelm Marine " + form); got != "marine tarnhelm" {
				t.Errorf("[%s] %q is not removed: %q", section, form, got)
			}
			if Key(form) == "" {
				t.Errorf("[%s] %q alone has no key", section, form)
			}
		}
	}
}

func TestLengthLimit(t *testing.T) {
	longest := strings.Repeat("a", MaxLength)
	if Key(longest) != longest {
		t.Error("a name of MaxLength bytes lost its key")
	}
	if got := Key(longest + "a"); got != "" {
		t.Errorf("a longer name has a key of %d bytes", len(got))
	}
}

func TestInvalidBytesSeparateWords(t *testing.T) {
	if got := Key("Marta\xff\xc3Olsen\xe2\x80"); got != "marta olsen" {
		t.Errorf("got %q", got)
	}
}

func FuzzKey(f *testing.F) {
	for _, v := range readVectors(f).Vectors {
		f.Add(v.Names[0])
	}
	f.Add("a\xff@b.c\r\n\u2028\x1b[0m")
	f.Fuzz(func(t *testing.T, mention string) {
		key := Key(mention)
		if !utf8.ValidString(key) || strings.ContainsFunc(key, func(r rune) bool { return !unicode.IsPrint(r) }) {
			t.Fatalf("key %q is not printable", key)
		}
		if key != strings.Join(strings.Fields(key), " ") {
			t.Fatalf("key %q has stray spaces", key)
		}
		if padded := " " + mention + "\n"; len(padded) <= MaxLength && Key(padded) != key {
			t.Fatalf("spaces around the name changed %q to %q", key, Key(padded))
		}
	})
}

func BenchmarkKey(b *testing.B) {
	for _, sample := range []struct{ kind, name string }{
		{"person", "Marta Olsen"},
		{"company", "Tarnhelm Marine Holdings Co., Ltd."},
		{"accents", "João Gonçalves Araújo"},
		{"cyrillic", "Сергей Юрьевич Ковалёв"},
		{"japanese", "株式会社青葉精機"},
		{"email", "marta.olsen@example.org"},
	} {
		b.Run(sample.kind, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				Key(sample.name)
			}
		})
	}
}
