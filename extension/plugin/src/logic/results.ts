import type { Result, Search } from '../api/types'

/** Each counts the owners whose silence or "no" proves nothing, and says why. */
export const doubtKinds = ['unanswered', 'outdated', 'expired', 'unreadable', 'revoked', 'exactOnly', 'otherVersion'] as const

export type Doubts = Pick<Search, (typeof doubtKinds)[number]>
type Answers = Doubts & Pick<Search, 'state' | 'asked' | 'answered'>

/** What it means that nothing was found. Only `none` is a true "no". */
export function missOf(answers: Answers): 'failed' | 'waiting' | 'unsure' | 'none' {
  if (answers.state === 'failed') return 'failed'
  if (answers.state === 'waiting' && answers.answered === 0) return 'waiting'
  const everyoneAnswered = answers.asked > 0 && answers.answered >= answers.asked
  return everyoneAnswered && doubtKinds.every(kind => !answers[kind]) ? 'none' : 'unsure'
}

/** The best that a search has found. */
export function outcomeOf(search: Search) {
  if (search.matches.length) return 'matches'
  if (search.similar.length) return 'similar'
  return search.partial.length ? 'partial' : missOf(search)
}

export const resultsOf = (search: Search) => [...search.matches, ...search.similar, ...search.partial]

/** Whether anyone holds the name at an index, and how it was spelled. */
export function foundAs(search: Search, index: number): 'exact' | 'similar' | undefined {
  const results = resultsOf(search)
  if (results.some(result => result.perName[index])) return 'exact'
  return results.some(result => result.similarPerName[index]) ? 'similar' : undefined
}

const groupOfOutcome = {
  matches: 'hits', similar: 'hits', partial: 'hits', failed: 'unsent', waiting: 'unsent', unsure: 'unsure', none: 'none'
} as const
const outcomes = Object.keys(groupOfOutcome)

export type Group = 'recent' | (typeof groupOfOutcome)[keyof typeof groupOfOutcome]

/** What she has just searched for, then hits with the new ones first, then the rest. Ties keep their order. */
export function arrange(searches: Search[], recent: Set<string>, withNews: Set<string>): Map<Group, Search[]> {
  function rank(search: Search) {
    if (recent.has(search.id)) return -2
    const outcome = outcomeOf(search)
    return withNews.has(search.id) && groupOfOutcome[outcome] === 'hits' ? -1 : outcomes.indexOf(outcome)
  }
  const groups = new Map<Group, Search[]>()
  for (const search of searches.toSorted((one, other) => rank(one) - rank(other))) {
    const group = recent.has(search.id) ? 'recent' : groupOfOutcome[outcomeOf(search)]
    groups.set(group, [...groups.get(group) ?? [], search])
  }
  return groups
}

/** An owner in the results of a search or of a list. */
export type Holder = Omit<Result, 'documents' | 'perName' | 'similarPerName'>
