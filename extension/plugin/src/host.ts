import type { LocalDocument } from './api/types'

export const sections = ['search', 'lists', 'conversations', 'news', 'share', 'status'] as const
export type Section = (typeof sections)[number]

/** Longer than the extension waits for the sidecar, so that its clearer error arrives first. */
export const requestTimeoutMs = 75_000

/** What differs between Datashare and the sidecar's own page. */
export interface Host {
  kind: 'datashare' | 'page'
  /** Calls a path under the sidecar's /api/v1, and rejects with a Refusal. */
  send(method: string, path: string, body?: unknown): Promise<unknown>
  /** Reactive. */
  locale(): string
  href(section: Section): string
  open(section: Section): void
  start?(): Promise<void>
  documentHref?(document: LocalDocument): string
  projectLabel?(name: string): string
  starredDocuments?(project: string): Promise<string[]>
}

export let host: Host

export function setHost(chosen: Host) {
  host = chosen
}

/** A project as she knows it. Datashare shows labels, and never the name of the index. */
export function projectLabel(name: string) {
  return host.projectLabel?.(name) ?? name
}
