package similar

import (
	"fmt"
	"mime"
	"net/url"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"golang.org/x/text/encoding/charmap"
)

func assertCovers(t *testing.T, entry string, mentions ...string) {
	t.Helper()
	guard := NewGuard([]string{"Harmless Bystander", entry})
	for _, mention := range mentions {
		assert.Equal(t, []int{1}, guard.Check(mention).Covered, "%q for %q", mention, entry)
	}
}

func TestGuardCoversAnInitialBesideTheSurnameAnywhere(t *testing.T) {
	assertCovers(t, "Nell Farrow",
		"O. Quill, N. Farrow", "Quill O., Farrow N.", "Witness N. Farrow", "N. Farrow Oslo", "N. Farrow <x@q.test>",
		"N. Farrow Consulting", "Quill O. N. Farrow", "Witness N.M. Farrow", "Quill OB, Farrow NM", "CFO N FARROW",
		"Witness NFarrow", "Farrow, N., and Quill, O.", "witness n. farrow's desk")
	assertCovers(t, "Анна Лесная", "свидетелю А. Лесной", "допросили Лесную А.")
	assertCovers(t, "Marek Zielny", "świadka M. Zielnego")
	assertCovers(t, "Farrow Nell", "Witness N. Farrow")
	assertCovers(t, "Ilse van der Tarn", "Witness I. van der Tarn")
	assertCovers(t, "Evaris Quiros Belmar", "Testigo E. Quirós", "Testigo E. Belmar")
	assertCovers(t, "Тарнов Юрий Юрьевич", "свидетелю Ю.Ю. Тарнову", "Орлов Б., Тарнов Ю.", "Witness Yu. Tarnov")
}

func TestGuardCoversMangledEncodings(t *testing.T) {
	for _, name := range []string{
		"Jürgen Obrist", "José Muñiz", "Łucja Wrońska", "Šárka Dvořáčková", "Çağrı Işıklı", "Jörg Weißer", "Àgata Solà",
		"Глеб Тарнов", "张晓兰", "سمير الحلواني",
	} {
		misread := readAs(charmap.Windows1252, name)
		entities := replaceNonASCII(name, func(r rune) string { return fmt.Sprintf("&#%d;", r) })
		mangled := []string{
			url.QueryEscape(name), url.PathEscape(url.PathEscape(name)), strings.ReplaceAll(url.PathEscape(name), "%", "="),
			mime.QEncoding.Encode("utf-8", name), mime.BEncoding.Encode("utf-8", name), strconv.QuoteToASCII(name),
			entities, strings.ReplaceAll(entities, "&", "&amp;"), readAs(charmap.ISO8859_1, name),
			readAs(charmap.ISO8859_1, readAs(charmap.ISO8859_1, name)),
		}
		if scriptOf(name) == alphabet {
			mangled = append(mangled, misread)
		}
		if strings.ContainsAny(name, "aeiou") {
			mangled = append(mangled, strings.ToLower(misread),
				replaceNonASCII(name, func(rune) string { return "" }),
				replaceNonASCII(name, func(rune) string { return "?" }),
				replaceNonASCII(name, func(rune) string { return "??" }),
				replaceNonASCII(name, func(rune) string { return lostLetter }))
		}
		for _, mention := range mangled {
			assertCovers(t, name, mention, "Witness "+mention+" Oslo")
		}
	}
	assertCovers(t, "Jose Muniz", "Mu?iz, Jos? Luis", "Witness J. Mu\ufffdiz", "Jos=E9 Mu=F1iz", "Jos&eacute Mu&ntildeiz",
		"JosÃ© MuÃ±iz", "Josï¿½ Muï¿½iz", "Jose Mu=\r\nniz", "Jos\xe9 Mu\xf1iz")
	assertCovers(t, "Глеб Тарнов", "Ãëåá Òàðíîâ", readAs(charmap.Windows1251, "Глеб Тарнов"), "Глеб Та\ufffdнов")
	assertCovers(t, "JosÃ© MuÃ±iz", "José Muñiz")
}

func replaceNonASCII(text string, replace func(rune) string) string {
	var replaced strings.Builder
	for _, r := range text {
		if r < 0x80 {
			replaced.WriteRune(r)
		} else {
			replaced.WriteString(replace(r))
		}
	}
	return replaced.String()
}

func TestGuardJoinsScriptsInBothDirections(t *testing.T) {
	for own, spellings := range map[string][]string{
		"王岚":           {"Lan Wang", "Wang Lan", "WANG, Lan"},
		"欧阳岚":          {"Lan Ouyang", "Ouyang Lan"},
		"曾晓兰":          {"Xiaolan Zeng", "Zeng Xiao-lan"},
		"김다솔":          {"Dasol Kim", "Kim Da-sol"},
		"박은성":          {"Eun-sung Park", "Park Eunseong"},
		"이준솔":          {"Joon-sol Lee", "Yi Junsol"},
		"あおきたろう":       {"Taro Aoki", "Aoki Tarō"},
		"アオキ ハナコ":      {"Hanako Aoki", "Aoki Hanako"},
		"محمد الحطاب":  {"Mohammed al-Hattab", "Muhammad Al Hattab", "Mohamed Elhattab", "Mohammad Hattab"},
		"ليلى الخيري":  {"Leila al-Khairi", "Laila Khayri", "Alkhairy, Layla"},
		"سارة السيوفي": {"Sara as-Suyufi", "Sarah Essioufi"},
		"جمال الشامي":  {"Gamal El Shamy", "Jamal ash-Shami", "Djamel Chami"},
		"علي نوري":     {"Ali al-Nouri", "Aly Ennouri"},
	} {
		for _, spelling := range spellings {
			assertCovers(t, own, spelling, "Witness "+spelling+" Oslo")
			assertCovers(t, spelling, own, "Witness "+own+" Oslo")
		}
	}
	assertCovers(t, "Eun-sung Park", "박은성에게")
	assertCovers(t, "Mohammed al-Hattab", "ومحمد الحطاب")
	assertCovers(t, "الحطاب", "Sheikh al-Hattab")
}

func TestGuardOffersTheSurnameBesideAnyWord(t *testing.T) {
	guard := NewGuard([]string{"Nell Farrow", "Тарнов Глеб"})
	for entry, mentions := range [][]string{
		{"Predsjednica Farrow", "Otto Farrow", "Farrow Oslo office", "Quill, Director, Farrow", "Witness O. Farrow"},
		{"Predsjednik Tarnov", "подсудимому Тарнову"},
	} {
		for _, mention := range mentions {
			assert.Equal(t, Finding{Doubts: []Doubt{{entry, SurnameAlone}}}, guard.Check(mention), mention)
		}
	}
	assert.Zero(t, guard.Check("Nell Quill"))
}

func TestGuardsLooserRulesLeaveOthersAlone(t *testing.T) {
	guard := NewGuard([]string{"Nell Farrow", "José Muñiz", "李安", "محمد الحطاب"})
	for _, mention := range []string{
		"N. Quill and Otto Farrow", "???? ??????", "Who?", "J?rgen Obrist", "100% Quill & Sons", "Julian Stanley",
		"Mohammed al-Halwani", "Samir al-Hattab", strings.Repeat("a?", 500), strings.Repeat("a? ", 500),
	} {
		assert.Empty(t, guard.Check(mention).Covered, mention)
	}
}
