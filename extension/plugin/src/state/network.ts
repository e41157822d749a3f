import { reactive, shallowReactive } from 'vue'
import { call } from '../api/call'
import type { LocalDocument, Status } from '../api/types'
import { host, setHost, type Host } from '../host'
import type { Choices } from '../logic/selection'
import type { Terms } from '../logic/terms'
import { pace, usePolled, type Polled } from './polled'

export let status: Polled<Status>

/** Passed between screens in memory, because addresses end up in the browser's history. */
export const workspace = shallowReactive<{
  terms: Terms
  document?: Omit<LocalDocument, 'title'>
  conversation?: string
  /** The search to show first, and the list to open. */
  search?: string
  list?: string
  /** Names pasted into a search, on their way to becoming a list. */
  pasted?: string
  /** Unpublished choices, and the published selection that they started from. */
  share?: { basis: string, choices: Choices }
}>({ terms: [] })

/** Rows of the preview that she has ticked and not yet acted on. They hold back publishing, even after a look elsewhere. */
export const ticked = shallowReactive<{ names: string[], documents: string[] }>({ names: [], documents: [] })

/** Unsent text, by recipient. It is never stored. */
export const drafts = reactive(new Map<string, string>())

export function hasJoined({ membership }: Status) {
  return !['none', 'joining', 'sign_in'].includes(membership.state)
}

export function isRevoked({ membership }: Status) {
  return membership.state === 'revoking' || membership.state === 'revoked'
}

/** Goes to one search, list or conversation. */
export function show(item: { search?: string, list?: string, conversation?: string }) {
  const { search, list, conversation } = item
  Object.assign(workspace, { search: list ? undefined : search, list, conversation })
  if (conversation) host.open('conversations')
  else host.open(list ? 'lists' : 'search')
}

export function connect(chosen: Host) {
  setHost(chosen)
  status = usePolled(() => call('get', '/status'), (current) => {
    if (status.problem?.code === 'forbidden') return Infinity
    if (document.hidden) return pace.slow
    const changing = status.problem?.code === 'sidecar_starting' || current?.membership.state === 'joining'
    return changing ? pace.quick : pace.normal
  })
  document.addEventListener('visibilitychange', () => {
    if (!document.hidden) void status.refresh()
  })
}

let checked = false

/** Has the sidecar compare what is shared with her documents. Whatever it finds arrives with the status. */
export function checkPublicationOnce() {
  if (checked) return
  checked = true
  // It is refused when nothing is shared.
  call('post', '/publication/check').catch(() => undefined)
}
