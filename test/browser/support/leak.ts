// Made-up people by the thousand. Every one is fictional.

const syllables = ['ba', 'do', 'fe', 'gi', 'ku', 'la', 'mo', 'ne', 'pi', 'ru', 'sa', 'te', 'vo', 'zi', 'cha', 'bre', 'dru', 'flo', 'gra', 'kli']

function word(n: number) {
  const letters = [1, 20, 400].map(place => syllables[Math.floor(n / place) % 20]).join('')
  return letters.charAt(0).toUpperCase() + letters.slice(1)
}

/** A different name for each number up to 64 million. */
export const person = (n: number) => `${word(n % 8000)}n ${word((Math.floor(n / 8000) + n * 37) % 8000)}vik`

export const range = (count: number, from = 0) => Array.from({ length: count }, (_, index) => from + index)

export function documentOf(id: string, people: string[], organizations: string[] = []) {
  const entities = [
    ...people.map(mention => ({ mention, category: 'PERSON' })),
    ...organizations.map(mention => ({ mention, category: 'ORGANIZATION' }))
  ]
  return { id, title: `Letter ${id}`, project: 'leak', entities }
}
