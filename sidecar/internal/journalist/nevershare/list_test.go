package nevershare

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/namefile"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/similar"
)

// All names here are fictional.
var (
	sources = []string{
		"Tess Harrow", "TessHarrow", "Ms Tess Harrow", "Tess Harrow’s", "HARROW, Tess", "Tess Harrow Consulting Ltd", "Тессы Харроу",
		"Jürgen Obrecht", "Jürgen Ob-\nrecht", "Juergen Obrecht", "JürgenObrecht", "Dr. Jürgen Obrecht",
	}
	bystanders = []string{"Harmless Bystander", "Open Source Works", "Quist Holdings Inc.", "Dr Ida Verne", "Nettle SE", "Me Anouk Pell"}
)

func listOf(t *testing.T, content string) *List {
	file, err := namefile.Read([]byte(content), namefile.Options{})
	require.NoError(t, err)
	return New(file.Entries())
}

func TestEveryoneOnAListIsProtectedHoweverItWasWritten(t *testing.T) {
	for _, content := range []string{
		"Tess Harrow\nJürgen Obrecht",
		"Tess Harrow\tsource\tSE\nJürgen Obrecht\tlawyer\tDE",
		"Role;Name\nsource;Tess Harrow\nlawyer;Jürgen Obrecht",
		"Name,Introduced by\nTess Harrow,Jürgen Obrecht",
		"1. Tess Harrow\n2.Jürgen Obrecht (me)",
		"a) Tess Harrow b) Jürgen Obrecht",
		"• Tess Harrow – source\n- Jürgen Obrecht - my lawyer",
		"Tess Harrow, Jürgen Obrecht",
		"Tess Harrow,Jürgen Obrecht",
		"Tess Harrow and Jürgen Obrecht",
		"Tess Harrow&Jürgen Obrecht",
		"Tess Harrow / Jürgen Obrecht",
		"Tess Harrow. Jürgen Obrecht.",
		"Tess Harrow Jürgen Obrecht",
		"tess harrow jürgen obrecht",
		"TESS HARROW SOURCE\nJÜRGEN OBRECHT LAWYER",
		"Tess Harrow source 0612345678\nJürgen Obrecht lawyer",
		"tess harrow (Source)\njürgen obrecht (Lawyer)",
		"Never mention my friend Tess Harrow nor her lawyer Jürgen Obrecht please",
		"Harrow, Tess\nObrecht, Jürgen, Dr",
		"Harrow, Tess; Obrecht, Jürgen",
		"Harrow, Tess, Obrecht, Jürgen",
		"Harrow Tess\nObrecht Jürgen",
		"Tess\tHarrow\nJürgen\tObrecht",
		"tess,harrow,Source\njürgen,obrecht,Lawyer",
		"Harrow;SE;1971;Tess\nObrecht;DE;1980;Jürgen",
		"Surname,Role,First name\nHarrow,source,Tess\nObrecht,lawyer,Jürgen",
		"Tess \"T\" Harrow\nJürgen (Jo) Obrecht",
		"Tess Maria Harrow\nProf. Jürgen K. Obrecht",
		"Source: Tess Harrow <th@example.org>\n\"Jürgen Obrecht\" jo@example.org",
		"# Tess Harrow\n**Jürgen Obrecht**",
		"Name,Note\n\"Tess\nHarrow\",\"unclosed\nJürgen Obrecht,Inc.",
		"Tess\u00a0Har\u00adrow\nJu\u0308rgen\u200b Obrecht",
		"Tess_Harrow\nJürgen.Obrecht",
		"Tess Harrow\nJ\xfcrgen Obrecht",
		"Tess Harrow\nJ\x81rgen Obrecht",
		"Tess Harrow\nJÃ¼rgen Obrecht",
	} {
		pass := listOf(t, content).NewPass()
		for _, mention := range sources {
			assert.True(t, pass.Withholds(mention), "%q lets %q through", content, mention)
		}
		for _, mention := range bystanders {
			assert.False(t, pass.Withholds(mention), "%q withholds %q", content, mention)
		}
	}
}

func TestASurnameBesideANoteIsProtected(t *testing.T) {
	for _, content := range []string{
		"Obrecht\tlawyer", "Obrecht (me)", "Harrow, Obrecht", "OBRECHT; Wu", "obrecht\tLawyer", "Tess Harrow, obrecht", "Obrecht lawyer",
	} {
		assert.True(t, listOf(t, content).NewPass().Withholds("Jürgen Obrecht"), content)
	}
	pass := listOf(t, "王小岚 李建梧、陈若溪").NewPass()
	for _, mention := range []string{"王小岚", "李建梧先生", "陈若溪"} {
		assert.True(t, pass.Withholds(mention), mention)
	}
}

func TestAnEntrySaysWhatItRemovedAndWhomItMissed(t *testing.T) {
	pass := New(Entries([]string{"Tess Harrow, Sam Deepwell (me)", "Nobody Atall"})).NewPass()
	for _, mention := range []string{"TessHarrow", "Ms Tess Harrow", "TessHarrow", "Harrow", "tharrow@example.org", "Ida Verne"} {
		pass.Withholds(mention)
	}
	effects, doubts := pass.Effects(func(mention string) bool { return mention != "tharrow@example.org" })
	require.Equal(t, Effect{
		ID: ID(effects[0].Text), Text: "Tess Harrow, Sam Deepwell (me)", Removed: 2, Spellings: []string{"TessHarrow", "Ms Tess Harrow"},
		Unmatched: []string{"Sam Deepwell"}, Doubts: []Doubt{{"Harrow", similar.SurnameAlone}},
	}, effects[0])
	require.Equal(t, 1, doubts)
	require.True(t, effects[0].Warns() && effects[1].Warns())
	require.False(t, Protects("?! --"))
}

func TestANoteThatRemovesSomethingDoesNotHideAMisspeltName(t *testing.T) {
	pass := New(Entries([]string{"Sam Deepwell\tOslo", "Ida Verne Quillon Marsh"})).NewPass()
	require.True(t, pass.Withholds("Oslo") && pass.Withholds("Ida Verne"))
	effects, _ := pass.Effects(func(string) bool { return true })
	require.Equal(t, []string{"Sam Deepwell"}, effects[0].Unmatched)
	require.Equal(t, []string{"Ida Verne Quillon Marsh"}, effects[1].Unmatched)
}

func TestHalfANameWithholdsOnlyWhatContainsIt(t *testing.T) {
	pass := New(Entries([]string{"Harrow, Rosa\tx", "Deepwel, Sam", "Verne, Ida"})).NewPass()
	for _, mention := range []string{"Tess Harrow’s", "TessHarrow", "Tess Har-\nrow", "Sam Quist", "Ida Verne"} {
		assert.True(t, pass.Withholds(mention), mention)
	}
	for _, mention := range []string{"Bank of Russia", "Ada Rossi", "Zhou", "Samarkand Works"} {
		assert.False(t, pass.Withholds(mention), mention)
	}
	effects, _ := pass.Effects(func(string) bool { return true })
	require.Equal(t, [][]string{{"Deepwel, Sam"}, {}}, [][]string{effects[1].Unmatched, effects[2].Unmatched})
}

func TestANameIsFoundWhateverClingsToIt(t *testing.T) {
	for line, mention := range map[string]string{
		"线人王伟": "王伟先生", "王伟和李娜": "李娜", "王伟-线人": "王伟", "王伟13800138000": "王伟", "王伟是线人,北京": "王伟",
		"Wiranto accountant": "General Wiranto", "Wiranto 0812345": "Wiranto", "Tess Harrow2": "TessHarrow",
		"1Tess Harrow": "Ms Tess Harrow", "محمد الخطيب وسارة حداد": "سارة حداد",
	} {
		assert.True(t, New(Entries([]string{line})).NewPass().Withholds(mention), line)
	}
	assert.False(t, New(Entries([]string{"岚梧贸易有限公司"})).NewPass().Withholds("若溪航运有限公司"))
}

func TestEveryPartThatRemovedNothingIsReported(t *testing.T) {
	for line, want := range map[string][]string{
		"tess barrow, oslo": {"tess barrow"}, "Oslo\t王伟": {"王伟"}, "Wiranto accountant\tOslo\tsource": {"Wiranto accountant"},
		"wiranto;oslo": {"wiranto, oslo"}, "Ida Verne (me), Oslo": {}, "Verne, Ida": {},
	} {
		pass := New(Entries([]string{line})).NewPass()
		pass.Withholds("Oslo")
		pass.Withholds("Ida Verne")
		effects, _ := pass.Effects(func(string) bool { return true })
		assert.Equal(t, want, effects[0].Unmatched, line)
	}
}
