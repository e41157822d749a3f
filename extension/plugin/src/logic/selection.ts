import type { Catalog, Category, FileOptions, Selection } from '../api/types'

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
  namesOnly: boolean
  similar: boolean
  minDocuments: number
  excludedNames: string[]
  excludedDocumentIds: string[]
  file?: FileOptions
}

export type Mistake = 'noProject' | 'noPart' | 'noCategory'

/** Tells selections apart. The never-share list, which the sidecar adds to each, changes by itself. */
export function fingerprint(selection?: Selection) {
  return JSON.stringify({ ...selection, neverShare: undefined })
}

/** Starts from the last publication. Without one, nothing is chosen. */
export function choicesFrom(catalog: Catalog, published?: Selection): Choices {
  // Similar spellings are on for a first selection. One that was published without them is never widened.
  const last = published ?? { similar: true }
  const { tags = [], folders = [], documentIds = [], excludedNames = [], excludedDocumentIds = [] } = last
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
    namesOnly: last.namesOnly ?? false,
    similar: last.similar ?? false,
    minDocuments: last.minDocuments ?? 0,
    excludedNames: [...excludedNames],
    excludedDocumentIds: [...excludedDocumentIds],
    file: last.file
  }
}

/**
 * The sidecar reads an empty list as "no restriction". So a form that restricts to nothing,
 * such as starred documents where none is starred, must be stopped here or it would share everything.
 */
export function selectionFrom(choices: Choices, starredIds: string[]): Selection | Mistake {
  if (choices.projects.length === 0) return 'noProject'
  if (choices.categories.length === 0) return 'noCategory'
  const { whole, starred, tags, folders, documentIds: picked, ...selection } = choices
  if (whole) return selection

  const documentIds = [...new Set([...picked, ...(starred ? starredIds : [])])]
  if (tags.length + folders.length + documentIds.length === 0) return 'noPart'
  return { ...selection, tags, folders, documentIds }
}
