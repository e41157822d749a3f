import { ref, watch } from 'vue'
import { problemOf } from '../api/refusal'
import { pageSize } from '../logic/table'
import { useLookup } from './action'

/** Fetches one page of a preview's table. A new filter goes back to the first page, and a new preview stays put. */
export function usePages<Filter extends object, Page extends { total: number }>(
  preview: () => string,
  filter: () => Filter,
  load: (request: Filter & { offset: number, limit: number }) => Promise<Page>
) {
  const offset = ref(0)
  watch(filter, () => (offset.value = 0))
  let last: Page | undefined
  const page = useLookup(
    () => ({ preview: preview(), request: { ...filter(), offset: offset.value, limit: pageSize } }),
    async ({ request }) => {
      try {
        last = await load(request)
      } catch (error) {
        // The preview is being made again. This page is fetched when that is done.
        if (problemOf(error).code !== 'no_preview') throw error
      }
      return last
    }
  )
  watch(() => page.data?.total, (total) => {
    if (total !== undefined && offset.value >= total) offset.value = 0
  })
  return { offset, page }
}
