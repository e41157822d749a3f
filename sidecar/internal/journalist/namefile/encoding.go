package namefile

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// Decoding is an encoding that a file may be in, and a line of the file as it would then read.
type Decoding struct {
	Encoding string `json:"encoding"`
	Sample   string `json:"sample"`
}

type codePage struct {
	name string
	// encoding is nil for UTF-8 with stray bytes of Windows-1252, as joining two files gives.
	encoding encoding.Encoding
	// common are the letters beyond ASCII that its users' names hold most.
	common string
}

const (
	western  = "éèáàãâäåæçêëíïîñóôöõøúüß"
	cyrillic = "аеиновлрсктмйчдія"
)

// codePages are in order of preference, which settles a tie.
var codePages = []codePage{
	{"windows-1252", charmap.Windows1252, western},
	{"windows-1250", charmap.Windows1250, "áäéíóöúüýčćěęąłńňőřśšșşţăůűžżźđ"},
	{"windows-1251", charmap.Windows1251, cyrillic},
	{"windows-1254", charmap.Windows1254, "çğıiöşü"},
	{"windows-1253", charmap.Windows1253, "αοιεσςτνηρκπλμυάίόέήού"},
	{"windows-1256", charmap.Windows1256, "المنيوردبعحسةه"},
	{"windows-1255", charmap.Windows1255, "יוהלמרבאנןדש"},
	{"windows-1257", charmap.Windows1257, "āčēėīņļšūžõäöü"},
	{"macintosh", charmap.Macintosh, western},
	{"ibm850", charmap.CodePage850, western},
	{"iso-8859-2", charmap.ISO8859_2, "áéíóöúüýčćěęąłńňőřśšůűžżź"},
	{"koi8-r", charmap.KOI8R, cyrillic},
	{"ibm866", charmap.CodePage866, cyrillic},
	{"windows-1258", charmap.Windows1258, "ăâđêôơư"},
	{"windows-874", charmap.Windows874, "านรอกเงมยวสทดชพ"},
	{"gb18030", simplifiedchinese.GB18030, "王李张刘陈杨黄赵吴周徐孙马朱胡林郭何高明华国伟平文建小公司有限姓名"},
	{"big5", traditionalchinese.Big5, "王李張劉陳楊黃趙吳周徐孫馬朱胡林郭何高明華國偉平文建小公司有限姓名"},
	{"shift_jis", japanese.ShiftJIS, "田藤山野川木井村本中佐鈴高橋子郎太一美株式会社氏名"},
	{"euc-kr", korean.EUCKR, "김이박최정강조윤장임한영민수현지성준희호주식회사름"},
	{"utf-8", nil, ""},
}

var choices = slices.Concat(codePages, byteOrders)

// Encodings lists what Options.Encoding may be.
func Encodings() []string {
	names := make([]string, len(choices))
	for i, page := range choices {
		names[i] = page.name
	}
	return names
}

func (p codePage) decode(content []byte) string {
	if p.encoding != nil {
		// Decoders replace what they cannot read, and do not fail.
		text, _ := p.encoding.NewDecoder().Bytes(content)
		return string(text)
	}
	var text strings.Builder
	for len(content) > 0 {
		r, size := utf8.DecodeRune(content)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(content[0])
		}
		text.WriteRune(r)
		content = content[size:]
	}
	return text.String()
}

// decode returns the content in UTF-8, and notes what it was in.
func (f *File) decode(content []byte) (string, error) {
	chosen := slices.Index(Encodings(), strings.ToLower(f.options.Encoding))
	if chosen < 0 && f.options.Encoding != "" && !strings.EqualFold(f.options.Encoding, "utf-16") {
		return "", unreadable("that encoding is unknown, so choose from %s", strings.Join(Encodings(), ", "))
	}
	wide, name := wideEncoding(content)
	orders := doubtfulByteOrders(content)
	switch {
	case chosen >= len(codePages) && !hasMark(content):
		f.Encoding = choices[chosen].name
		return choices[chosen].decode(content), nil
	case chosen < 0 && len(orders) > 0 && name != "utf-32" && (wide != nil || readsAsWide(content, orders[0])):
		f.offer(content, orders)
		if wide == nil {
			f.offer(content, rankCodePages(content))
		}
		return f.takeLikeliest(content), nil
	case wide != nil:
		f.Encoding = name
		return codePage{encoding: wide}.decode(content), nil
	case utf8.Valid(content):
		f.Encoding = "utf-8"
		return string(content), nil
	case chosen >= 0:
		f.Encoding = codePages[chosen].name
		return codePages[chosen].decode(content), nil
	}
	sample := foreignLines(content)
	f.offer(sample, rankCodePages(sample))
	// A line end of one byte rules UTF-16 out.
	if !bytes.Contains(content, []byte("\n")) {
		f.offer(content, orders)
	}
	return f.takeLikeliest(content), nil
}

func (f *File) offer(sample []byte, pages []codePage) {
	for _, page := range pages {
		firstLine, _, _ := strings.Cut(lineEnds.Replace(page.decode(sample)), "\n")
		f.Encodings = append(f.Encodings, Decoding{page.name, shorten(firstLine)})
	}
}

func (f *File) takeLikeliest(content []byte) string {
	f.Encoding, f.EncodingGuessed, f.legacy = f.Encodings[0].Encoding, true, content
	return choices[slices.Index(Encodings(), f.Encoding)].decode(content)
}

func shorten(text string) string {
	const most = 80
	letters := []rune(text)
	if len(letters) <= most {
		return text
	}
	return string(letters[:most]) + "…"
}

// foreignLines returns the first lines that are not ASCII.
func foreignLines(content []byte) (sample []byte) {
	const enough = 16 << 10
	for line := range bytes.FieldsFuncSeq(content, func(r rune) bool { return r == '\n' || r == '\r' }) {
		if len(sample) >= enough {
			break
		}
		if bytes.ContainsFunc(line, func(r rune) bool { return r >= utf8.RuneSelf }) {
			sample = append(append(sample, line[:min(len(line), enough)]...), '\n')
		}
	}
	return sample
}

// rankCodePages judges by what names look like. Detectors of prose need more text than a short list has.
func rankCodePages(sample []byte) []codePage {
	scores := map[string]int{}
	for _, page := range codePages {
		scores[page.name] = page.plausibility(sample)
	}
	return slices.SortedStableFunc(slices.Values(codePages), func(a, b codePage) int {
		return cmp.Compare(scores[b.name], scores[a.name])
	})
}

func (p codePage) plausibility(sample []byte) (score int) {
	if p.encoding == nil {
		return wholeSequences(sample)
	}
	var before, last rune
	for _, r := range p.decode(sample) {
		score += p.letterScore(r) - oddity(before, last, r)
		before, last = last, r
	}
	return score
}

// wholeSequences scores UTF-8, whose sequences other encodings seldom form by chance.
func wholeSequences(sample []byte) (score int) {
	for _, r := range string(sample) {
		if r == utf8.RuneError {
			score -= 6
		} else if r >= utf8.RuneSelf {
			score += 4 * utf8.RuneLen(r)
		}
	}
	return score
}

func (p codePage) letterScore(r rune) int {
	twoBytes := unicode.In(r, unicode.Han, unicode.Hangul) || (r >= 'ぁ' && r <= 'ヿ')
	common := strings.ContainsRune(p.common, unicode.ToLower(r))
	switch {
	case r < utf8.RuneSelf:
		return 0
	case twoBytes && common:
		return 10
	case twoBytes, common:
		return 3
	case unicode.In(r, unicode.L, unicode.M), strings.ContainsRune("’‘“”«»–—\u00a0", r):
		return 1
	}
	return -4
}

// oddity is for letters that do not follow one another in a name.
func oddity(before, last, r rune) int {
	accented := func(r rune) bool { return r >= utf8.RuneSelf && unicode.Is(unicode.Latin, r) }
	switch {
	case max(last, r) < utf8.RuneSelf:
		return 0
	case strings.ContainsRune("‘“”«»", last) && unicode.IsLetter(before) && unicode.IsLetter(r):
		return 4
	case !unicode.IsLetter(r):
		return 0
	case !unicode.IsLetter(last):
		// Names start with a capital, in a script that has them.
		if unicode.IsLower(r) {
			return 2
		}
		return 0
	case unicode.Is(unicode.Latin, last) != unicode.Is(unicode.Latin, r):
		return 6
	case unicode.IsLower(last) && unicode.IsUpper(r), accented(before) && accented(last) && accented(r):
		return 4
	case unicode.IsUpper(before) && unicode.IsUpper(last) && unicode.IsLower(r):
		return 2
	}
	return 0
}
