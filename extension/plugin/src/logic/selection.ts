import type { Catalog, Category, Selection } from '../api/types'

export const categories: readonly Category[] = ['PERSON', 'ORGANIZATION', 'LOCATION', 'EMAIL']

/** The state of the Share form. */
export interface Choices {
  projects: string[]
  whole: boolean
  tags: string[]
  folders: string[]
  starred: boolean
  /** Documents that an earlier publication picked one by one. */
  documentIds: string[]
  categories: Category[]
  neverShare: string[]
}

export type Mistake = 'noProject' | 'noPart' | 'noCategory'

export function withNames(list: string[], names: string[]) {
  return [...new Set([...list, ...names.map(name => name.trim()).filter(Boolean)])]
}

/** Starts from the last publication. Without one, nothing is chosen. */
export function choicesFrom(catalog: Catalog, last: Selection = {}): Choices {
  const { tags = [], folders = [], documentIds = [], neverShare = [] } = last
  const known = catalog.projects.map(project => project.name)
  const narrowed = tags.length + folders.length + documentIds.length > 0
  const all = last.everything || (narrowed && !last.projects?.length)
  return {
    projects: known.filter(name => all || last.projects?.includes(name)),
    whole: !narrowed,
    tags: [...tags],
    folders: [...folders],
    starred: false,
    documentIds: [...documentIds],
    categories: [...(last.categories?.length ? last.categories : categories)],
    neverShare: [...neverShare]
  }
}

/**
 * The sidecar reads an empty list as "no restriction". So a form that restricts to nothing,
 * such as starred documents where none is starred, must be stopped here or it would share everything.
 */
export function selectionFrom(choices: Choices, starredIds: string[]): Selection | Mistake {
  if (choices.projects.length === 0) return 'noProject'
  if (choices.categories.length === 0) return 'noCategory'
  const selection = { projects: choices.projects, categories: choices.categories, neverShare: choices.neverShare }
  if (choices.whole) return selection

  const { tags, folders } = choices
  const documentIds = [...new Set([...choices.documentIds, ...(choices.starred ? starredIds : [])])]
  if (tags.length + folders.length + documentIds.length === 0) return 'noPart'
  return { ...selection, tags, folders, documentIds }
}
