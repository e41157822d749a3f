package namefile

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// role is what a column's title says that it holds.
type role int

const (
	untitled role = iota
	// other is a title that is common beside a column of names.
	other
	document
	category
	// subject titles, such as "Company", may also be the values of a column of kinds.
	subject
	given
	middle
	family
	secondFamily
	// named titles hold the word, as "Client name" does.
	named
	fullName
)

// titles are lower-case, without accents or spaces.
var titles = rolesOf(map[role]string{
	fullName: `name names fullname fullnames entityname caption mention nom noms nomcomplet nometprenom nomprenom nombre
		nombres nombrecompleto nombreyapellidos nome nomes nomecompleto namen vollstandigername naam namn navn nazwa
		imieinazwisko jmeno nume adsoyad adısoyadı isim имя фио піб название наименование ονομα ονοματεπωνυμο الاسم
		اسم שם 姓名 名称 名字 氏名 名前 이름 성명`,
	given: `first firstname firstnames givenname givennames forename prenom prenoms vorname voornaam fornamn imie
		forenames vornamen primernombre nombredepila primeironome 名`,
	middle: `middle middlename middlenames patronymic отчество segundonombre`,
	family: `last lastname surname familyname nomdefamille apellido apellidos nachname familienname cognome sobrenome
		achternaam efternamn nazwisko prijmeni фамилия прізвище surnames lastnames familynames apellidopaterno
		primerapellido apellido1 姓 姓氏 성`,
	secondFamily: `apellidomaterno segundoapellido apellido2 secondsurname`,
	subject: `person persons people who company companies organization organisation entity entities politician
		politicians target targets contact contacts personne personnes societe entreprise persona personas empresa firma
		unternehmen query queries`,
	document: `document documents doc documentid docid documentname documenttitle file filename path sourcefile
		sourcedocument fichier documento archivo dokument datei документ файл`,
	category: `category kind type entitytype schema categorie categoria tipo kategorie typ тип`,
	other: `id no nr number n role roles note notes comment comments country city address email phone telephone date
		dateofbirth dob born party position title job status source alias aliases reason pays ville fonction
		remarque pais cargo rol notas land rolle funktion страна роль должность`,
})

func rolesOf(lists map[role]string) map[string]role {
	roles := map[string]role{}
	for r, list := range lists {
		for title := range strings.FieldsSeq(list) {
			roles[strings.Join(titleWords(title), "")] = r
		}
	}
	return roles
}

func titleWords(title string) []string {
	plain := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(title))
	return strings.FieldsFunc(plain, func(r rune) bool { return !unicode.In(r, unicode.L, unicode.N) })
}

const longestTitle = 60

func roleOf(title string) role {
	const mostWords = 4
	if len(title) > longestTitle {
		return untitled
	}
	words := titleWords(title)
	known := titles[strings.Join(words, "")]
	if known != untitled || len(words) > mostWords || strings.ContainsAny(title, ",;|\t") {
		return known
	}
	if slices.ContainsFunc(words, func(word string) bool { return word == "name" || word == "nom" || word == "nombre" }) {
		return named
	}
	return untitled
}

func (r row) roles() []role {
	roles := make([]role, len(r.cells))
	for i, cell := range r.cells {
		roles[i] = roleOf(cell)
	}
	// Longer titles, such as "Client surname", count only if they make up a whole name.
	wider := slices.Clone(roles)
	for i, cell := range r.cells {
		if roles[i] == untitled || roles[i] == named {
			part := partWithin(cell)
			if part != untitled && !slices.Contains(wider, part) {
				wider[i] = part
			}
		}
	}
	if slices.Contains(wider, given) && slices.Contains(wider, family) {
		return wider
	}
	return roles
}

// partWithin returns the part of a name that some words of a title stand for.
func partWithin(title string) role {
	if len(title) > longestTitle {
		return untitled
	}
	words := titleWords(title)
	for from := range words {
		for to := from + 1; to <= len(words); to++ {
			phrase := strings.Join(words[from:to], "")
			part := titles[phrase]
			if part >= given && part <= secondFamily && !slices.Contains([]string{"first", "middle", "last"}, phrase) {
				return part
			}
		}
	}
	return untitled
}

func knownRole(title string) role { return titles[strings.Join(titleWords(title), "")] }

// onlyTitles reports whether each cell is a known title, word for word. "Kim Nom" only holds one, and
// "Target" on its own may be a company.
func (r row) onlyTitles() bool {
	cells := r.filled()
	for _, cell := range cells {
		known := knownRole(cell)
		if known == untitled || (known == subject && len(cells) == 1) {
			return false
		}
	}
	return true
}

// findHeader returns the position of the row that titles a column of names, or -1.
func findHeader(rows []row) int {
	const within = 25
	rows = rows[:min(len(rows), within)]
	best, bestWidth := -1, 0
	for i, r := range rows {
		roles, width := r.roles(), len(r.filled())
		strongest := slices.Max(roles)
		if strongest < subject || width < bestWidth || (width == bestWidth && i > best+1) {
			continue
		}
		// A doubtful title must open the table, and must not come again below.
		column := slices.Index(roles, strongest)
		asWide := func(above row) bool { return len(above.filled()) >= width }
		again := func(below row) bool { return roleOf(below.cell(column)) == strongest }
		doubtful := strongest == subject || strongest == named
		if doubtful && (slices.ContainsFunc(rows[:i], asWide) || slices.ContainsFunc(rows[i+1:], again)) {
			continue
		}
		best, bestWidth = i, width
	}
	return best
}

// qualifiers make a title with a known one, as in "Client Name".
var qualifiers = strings.Fields(`client customer legal full business account owner member officer director of the`)

// readsAsName reports whether a cell that was taken for a title is as likely to be somebody's name.
func readsAsName(cell string) bool {
	if cell == "Target" || cell == "WHO" {
		return true
	}
	ownWord := func(word string) bool { return titles[word] == untitled && !slices.Contains(qualifiers, word) }
	return capitalisedWords(cell) > 1 && knownRole(cell) == untitled && slices.ContainsFunc(titleWords(cell), ownWord)
}

// isSureHeader reports whether a header's titles leave no doubt that it is one.
func (r row) isSureHeader() bool {
	return r.onlyTitles() || len(nameColumns(r.roles())) > 1 ||
		slices.ContainsFunc(r.cells, func(cell string) bool { return knownRole(cell) >= given })
}

// guessHeader finds titles in any language by their shape: text above a column of numbers.
func guessHeader(rows []row) int {
	first := slices.IndexFunc(rows, func(r row) bool { return len(r.filled()) > 1 })
	if first < 0 || first+1 == len(rows) || slices.ContainsFunc(rows[first].filled(), lacksLetters) {
		return -1
	}
	below := rows[first+1 : min(len(rows), first+20)]
	for column, title := range rows[first].cells {
		worded := func(r row) bool { return r.cell(column) == "" || !lacksLetters(r.cell(column)) }
		if title != "" && !placeholder.MatchString(title) && !slices.ContainsFunc(below, worded) {
			return first
		}
	}
	return -1
}
