package export

// phrase has one text for each of news.Languages.
type phrase [3]string

var titles = []phrase{
	{"Name", "Nom", "Nombre"},
	{"Result", "Résultat", "Resultado"},
	{"Owner", "Propriétaire", "Titular"},
	{"Pseudonym", "Pseudonyme", "Seudónimo"},
	{"Documents, exact spelling", "Documents, graphie exacte", "Documentos, grafía exacta"},
	{"Documents, similar spelling", "Documents, graphie proche", "Documentos, grafía parecida"},
	{"Answered", "Ont répondu", "Respondieron"},
	{"Asked", "Interrogés", "Consultados"},
	{"Notes", "Remarques", "Notas"},
}

var (
	exact   = phrase{"exact match", "correspondance exacte", "coincidencia exacta"}
	similar = phrase{
		"similar spelling: may be someone else",
		"graphie proche : peut-être quelqu’un d’autre",
		"grafía parecida: puede ser otra persona",
	}
	noDocument = phrase{
		"no document holds every name",
		"aucun document ne contient tous les noms",
		"ningún documento contiene todos los nombres",
	}
	notTold = phrase{
		"not known whether one document holds every name",
		"on ignore si un document contient tous les noms",
		"no se sabe si un documento contiene todos los nombres",
	}
	noMatch      = phrase{"no match", "aucune correspondance", "sin coincidencias"}
	noMatchSoFar = phrase{
		"no match, but the answers are incomplete",
		"aucune correspondance, mais les réponses sont incomplètes",
		"sin coincidencias, pero las respuestas están incompletas",
	}
	noAnswer = phrase{"no answer", "aucune réponse", "sin respuesta"}

	namesOnly = phrase{
		"Shares names only: a count means at least that many.",
		"Ne partage que les noms : les nombres sont des minimums.",
		"Solo comparte nombres: las cifras son mínimos.",
	}
	outdatedAnswer = phrase{
		"Has published again since this answer.",
		"A republié depuis cette réponse.",
		"Ha vuelto a publicar desde esta respuesta.",
	}
	outdatedOwners = phrase{"Outdated answers: %d.", "Réponses dépassées : %d.", "Respuestas desactualizadas: %d."}
	silentOwners   = phrase{"Members with no answer: %d.", "Membres sans réponse : %d.", "Miembros sin respuesta: %d."}
	expiredReplies = phrase{
		"Answers that may have expired: %d.", "Réponses peut-être expirées : %d.", "Respuestas quizá caducadas: %d.",
	}
	revokedOwners     = phrase{"Revoked pseudonyms: %d.", "Pseudonymes révoqués : %d.", "Seudónimos revocados: %d."}
	unreadableAnswers = phrase{"Unreadable answers: %d.", "Réponses illisibles : %d.", "Respuestas ilegibles: %d."}
	exactOnlyOwners   = phrase{
		"Answers for exact spellings only: %d.",
		"Réponses pour les graphies exactes seulement : %d.",
		"Respuestas solo para grafías exactas: %d.",
	}
)
