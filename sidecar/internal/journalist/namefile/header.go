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
	given:  `first firstname firstnames givenname givennames forename prenom prenoms vorname voornaam fornamn imie`,
	middle: `middle middlename middlenames patronymic отчество`,
	family: `last lastname surname familyname nomdefamille apellido apellidos nachname familienname cognome sobrenome
		achternaam efternamn nazwisko prijmeni фамилия прізвище`,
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

func roleOf(title string) role {
	const longest, mostWords = 60, 4
	if len(title) > longest {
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
	return roles
}

// onlyTitles reports whether each cell is a known title, word for word. "Kim Nom" only holds one, and
// "Target" on its own may be a company.
func (r row) onlyTitles() bool {
	cells := r.filled()
	for _, cell := range cells {
		known := titles[strings.Join(titleWords(cell), "")]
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

// guessHeader finds titles in any language by their shape: text above a column of numbers.
func guessHeader(rows []row) int {
	first := slices.IndexFunc(rows, func(r row) bool { return len(r.filled()) > 1 })
	if first < 0 || first+1 == len(rows) || slices.ContainsFunc(rows[first].filled(), lacksLetters) {
		return -1
	}
	below := rows[first+1 : min(len(rows), first+20)]
	for column, title := range rows[first].cells {
		worded := func(r row) bool { return r.cell(column) == "" || !lacksLetters(r.cell(column)) }
		if title != "" && !slices.ContainsFunc(below, worded) {
			return first
		}
	}
	return -1
}

func lacksLetters(cell string) bool { return !strings.ContainsFunc(cell, unicode.IsLetter) }

// nameLikeness is 1 for a few capitalised words, and 0 for a cell without letters.
func nameLikeness(cell string) float64 {
	words := strings.Fields(cell)
	start := strings.IndexFunc(cell, unicode.IsLetter)
	switch {
	case start < 0:
		return 0
	case strings.ContainsAny(cell, "/\\_@"), len(words) > 8, len(cell) <= 3 && cell == strings.ToUpper(cell):
		return 0.1
	case strings.IndexFunc(cell, unicode.IsLower) == start, strings.ContainsAny(cell, "0123456789"):
		return 0.3
	case len(words) == 1:
		return 0.6
	}
	return 1
}

// likeliestColumn holds the most different cells that look like names.
func likeliestColumn(rows []row) (best int) {
	const sample = 500
	var scores []float64
	seen := map[[2]any]bool{}
	for _, r := range rows[:min(len(rows), sample)] {
		for column, cell := range r.cells {
			if column == len(scores) {
				scores = append(scores, 0)
			}
			if cell != "" && !seen[[2]any{column, cell}] {
				seen[[2]any{column, cell}] = true
				scores[column] += nameLikeness(cell)
			}
		}
	}
	if len(scores) == 0 {
		return 0
	}
	return slices.Index(scores, slices.Max(scores))
}

// nameColumns returns the column of names, or those of their parts in order, or none if no title tells.
func nameColumns(roles []role) (columns []int) {
	has := func(r role) bool { return slices.Contains(roles, r) }
	parts := []role{given, middle, family}
	switch {
	case has(given) && has(family) && !has(fullName):
	// Beside "Prénom", "Nom" is the surname. Beside "Apellidos", "Nombre" is the given name.
	case has(given) && has(fullName) && !has(family):
		parts = []role{given, middle, fullName}
	case has(family) && has(fullName) && !has(given):
		parts = []role{fullName, middle, family}
	default:
		parts = nil
		for _, r := range []role{given, family, subject, named, fullName} {
			if has(r) {
				parts = []role{r}
			}
		}
	}
	for _, part := range parts {
		if has(part) {
			columns = append(columns, slices.Index(roles, part))
		}
	}
	return columns
}

// joinParts makes one name of a row's columns. A part that another already holds is not repeated.
func joinParts(r row, columns []int) string {
	name := ""
	for _, column := range columns {
		part := strings.Join(strings.Fields(r.cell(column)), " ")
		switch {
		case strings.HasPrefix(part, name+" "):
			name = part
		case !strings.HasSuffix(name, " "+part):
			name = strings.TrimSpace(name + " " + part)
		}
	}
	return name
}
