package similar

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

// All names in these tests are fictional.
var coveredSpellings = map[string][]string{
	"Nell Farrow": {
		"NellFarrow", "NELLFARROW", "FarrowNell", "Ms Nell Farrow", "MsNell Farrow", "Nell Farrow’s", "Nell Farrows",
		"Nell Far-\nrow", "Nell Far- row", "Nell Far\u00adrow", "Nell Far\nrow", "N E L L  F A R R O W", "FARROW, Nell",
		"Nell M. Farrow", "Nell Marie Farrow", "Nell Farrow-Quill", "Nell \"Nellie\" Farrow", "N. Farrow", "Нелл Фарроу",
		"Nell Farrow Consulting Ltd", "Estate of the late Nell Farrow", "Otto Quill and Nell Farrow", "Nell and Otto Farrow",
		"Otto Quill (Nell Farrow)", "Otto Quill a.k.a. Nell Farrow", "Otto Quill, Director, Nell Farrow", "<Nell> Farrow",
		"<b>N</b>ell Farrow", "nell.farrow@example.org", "farrow_nell88@example.org", "info@nellfarrow.example",
		"Nell Farrow <desk@example.org>", "cv_Nell%20Farrow.pdf", "Nell Farrow1", "Nеll Fаrrоw", "Nel Farow",
		"Nell Farrowová", "Nell Farrow'un", "致Nell Farrow女士",
	},
	"William Quill":         {"Bill Quill", "Mr Will Quill"},
	"Bob Quill":             {"Robert Quill", "Quill, Robert J."},
	"Jürgen Obrist":         {"Juergen Obrist", "Jürgen Ob-\nrist", "juergenobrist@example.org", "Herrn Jürgen Obrists", "Юрген Обрист"},
	"Глеб Тарнов":           {"Глеба Тарнова", "Глебом Тарновым", "Тарнову Глебу Ильичу", "о Глебе Ильиче Тарнове", "ГлебаТарнова", "Gleb Tarnoff", "лист від Глеба Тарнова", "писмо за Глеба Тарнова из Љига"},
	"Anna Lesnaya":          {"Анны Лесной", "Анне Лесной", "Анну Лесную", "Анной Петровной Лесной"},
	"Павел Зорький":         {"Павла Зорького", "Павлом Зорьким", "Павлу Зорькому"},
	"Лев Ким":               {"Льва Кима", "Львом Кимом"},
	"Вадим Ткач":            {"Вадимом Ткачом", "Вадиму Ткачу"},
	"Ольга Гірняк":          {"Ользі Гірняк", "Ольгою Гірняк", "Olha Hirniak"},
	"Marek Zielny":          {"Marka Zielnego", "Markiem Zielnym", "Markowi Zielnemu"},
	"Marta Wrońska":         {"Marcie Wrońskiej", "Martą Wrońską"},
	"Lenka Dubová":          {"Lence Dubové", "Lenkou Dubovou"},
	"Petar Vranić":          {"Petra Vranića", "Petrom Vranićem", "Петру Вранићу"},
	"Rokas Tarvydas":        {"Roko Tarvydo", "Rokui Tarvydui"},
	"Ilse Marie Tarn":       {"Ilse Tarn", "Dr. Tarn, Ilse", "the Ilse Tarn file", "ilsetarn@example.org"},
	"Tarnov Gleb Ilyich":    {"Gleb Tarnov", "письмо Глеба Тарнова"},
	"QUIROS BELMAR, Evaris": {"Evaris Quiros", "Sr. Evaris Quirós y otros"},
	"Abdul Karim Zahrawi":   {"Abdelkarim Zahraoui", "Mr Abd al-Karim al-Zahrawi and sons", "عبد الكريم الزهراوي"},
	"سمير الحلواني":         {"لسمير الحلواني", "السيد سمير حلواني", "Samir Halwani", "Samir al-Halwani and sons"},
	"張曉蘭":                   {"张晓兰", "张晓兰女士", "致 張 曉蘭 的信", "Zhang Xiaolan", "Xiaolan Zhang"},
	"青木 花子":                 {"青木花子さん", "花子 青木"},
	"Li Wu":                 {"LiWu", "Mr Wu Li", "liwu88@example.org"},
	"Jade Heron Trading":    {"JADEHERON TRADING LLC", "Jade Heron Trdg (HK)", "Jade Heron", "agents of Jade Heron Trading"},
	"Тарна":                 {"завод Тарны", "с Тарной"},
	"Mr Quillon":            {"quillonpress", "Otto Quillon"},
	"Quillon":               {"Quillon Holdings", "Otto Quillon", "quillonpress"},
	"desk@example.org":      {"mailto:DESK@example.org", "Otto <desk@example.org>", "write to desk@example.org today"},
	"Ilse Tarn <x9@q.test>": {"Ms Ilse Tarn", "x9@q.test"},
	"Ilse Tarn aka Vo Brel": {"Ilse Tarn", "Ms Vo Brel"},
	"+44 20 7946 0011":      {"tel. +44 (20) 7946-0011", "442079460011"},
}

func TestGuardCoversEverySpelling(t *testing.T) {
	for entry, mentions := range coveredSpellings {
		guard := NewGuard([]string{"Harmless Bystander", entry})
		for _, mention := range append(mentions, entry) {
			assert.Equal(t, Finding{Covered: []int{1}}, guard.Check(mention), "%q for %q", mention, entry)
		}
	}
}

func TestGuardOffersDoubtfulMentions(t *testing.T) {
	guard := NewGuard([]string{"Nell Farrow", "Глеб Тарнов", "ida.verne@example.org"})
	for doubt, mentions := range map[Doubt][]string{
		{0, SurnameAlone}: {"Farrow", "Ms Farrow", "Farrow’s", "the Farrow family", "Farrow Holdings", "Nell"},
		{1, SurnameAlone}: {"Тарнову", "Тарновым", "Tarnov", "г-н Тарнов"},
		{0, Initials}:     {"N.F.", "NF", "Nell F.", "O. Farrow"},
		{1, Initials}:     {"Г.Т.", "Глеб Т."},
		{0, LikelyEmail}:  {"nfarrow@example.org", "nellf2@example.org", "nf@example.org", "nell@example.org", "info@farrow.example"},
		{2, LikelyEmail}:  {"Ida Verne", "idaverne@example.com"},
	} {
		for _, mention := range mentions {
			assert.Equal(t, Finding{Doubts: []Doubt{doubt}}, guard.Check(mention), mention)
		}
	}
}

func TestGuardLeavesOthersAlone(t *testing.T) {
	guard := NewGuard([]string{"Nell Farrow", "Глеб Тарнов", "Jade Heron Trading", "Li Wu", "张晓兰", "", "—", "Tarn 12 Ltd", "Elia", "Kowo"})
	for _, mention := range []string{
		"Otto Farrow", "Nell Quill", "Борис Тарнов", "Глеб Орлов", "Halden Trading", "Liverpool", "张伟", "", "—",
		"desk@example.org", "Tarn 21 Ltd", "Ali al-Halwani", "Halden Co",
	} {
		assert.Empty(t, guard.Check(mention).Covered, mention)
	}
	assert.Zero(t, guard.Check("Otto Quill"))
	assert.Zero(t, NewGuard(nil).Check("Otto Quill"))
}

func TestGuardNamesEveryEntryThatCovers(t *testing.T) {
	guard := NewGuard([]string{"Otto Quill", "Ida Verne", "Nell Farrow", "FARROW, Nell"})
	assert.Equal(t, []int{0, 2, 3}, guard.Check("Nell Farrow and Otto Quill").Covered)
}

func TestGuardCoversANameInsideAnyText(t *testing.T) {
	var entries, others []string
	for _, v := range readVectors(t).Vectors {
		others = append(others, v.Mention)
		if len(v.Published) > 0 && len(names.Key(v.Mention)) >= shortestWord && !strings.Contains(v.Mention, "<") {
			entries = append(entries, v.Mention)
		}
	}
	guard := NewGuard(entries)
	random := rand.New(rand.NewPCG(1, 2))
	for number, entry := range entries {
		for _, gap := range []string{" ", ", ", "\n", "/"} {
			mention := others[random.IntN(len(others))] + gap + entry + gap + others[random.IntN(len(others))]
			assert.Contains(t, guard.Check(mention).Covered, number, "%q in %q", entry, mention)
		}
	}
}
