package corpus

import (
	"strings"
	"unicode"
)

// pronouns are those of the languages that Datashare extracts names in: English, Spanish, French,
// German, Italian, Hungarian and Chinese. Its extractor labels them as people.
var pronouns = wordSet(`
	i me my mine myself you your yours yourself he him his himself she her hers herself it its we us our ours
	they them their theirs themselves
	yo tú usted ustedes él ellos ellas nosotros nosotras vosotros vosotras sus suyo suya suyos suyas les
	je moi toi il ils elles eux nous vous leur leurs ses lui-même elle-même
	ich mich mir dich dir er sie es ihn ihm ihr ihnen ihre ihrem ihren ihrer ihres
	sein seine seinem seinen seiner seines wir uns
	io egli esso essa essi esse noi voi loro suo suoi gli
	én ő ők őt őket neki nekik övé ön önök maga
	我 你 您 他 她 它 我们 你们 他们 她们 它们 我們 你們 他們 她們 他的 她的 自己`)

// alsoNames are pronouns only in lower case.
var alsoNames = wordSet(`ella elle lui lei su sua sue son sa le la lo tu du te ti mi`)

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

func (n Name) isPronoun() bool {
	const longest = 16
	if n.Category != "PERSON" || len(n.Spelling) > longest {
		return false
	}
	word := strings.TrimFunc(n.Spelling, func(r rune) bool { return !unicode.In(r, unicode.L, unicode.N) })
	return pronouns[strings.ToLower(word)] || alsoNames[word]
}
