import { reactive, watch } from 'vue'
import { call } from '../api/call'
import { status } from './network'

/**
 * Tells the sidecar that she has seen the new results of a search or list, once they are on screen.
 * Returns their keys, so that they stay marked as new until she leaves.
 */
export function useSeen(subject: { search: string } | { list: string }, shownAsNew: () => string[]): Set<string> {
  const marked = reactive(new Set<string>())
  watch(shownAsNew, (keys) => {
    for (const key of keys) marked.add(key)
    // After a failure the results are still new at the next reading, which tries again.
    if (keys.length && !document.hidden) call('post', '/news/seen', subject).then(status.refresh, () => undefined)
  }, { immediate: true })
  return marked
}

/** Puts the count of news before the tab's title, and back again whenever Datashare rewrites the title. */
export function countNewsInTitle() {
  let shown = ''
  function apply() {
    const plain = document.title.startsWith(shown) ? document.title.slice(shown.length) : document.title
    shown = status.data?.news ? `(${status.data.news}) ` : ''
    if (document.title !== shown + plain) document.title = shown + plain
  }
  watch(() => status.data?.news, apply)
  new MutationObserver(apply).observe(document.head, { childList: true, subtree: true })
}
