<script setup lang="ts">
import type { Result, Search } from '../../api/types'
import { isolate, t } from '../../i18n'
import HolderList from '../results/HolderList.vue'

const props = defineProps<{ search: Search, marked: Set<string> }>()
const emit = defineEmits<{ write: [Result] }>()

const isNew = (result: Result) => props.marked.has(result.nym)

function byName(result: Result) {
  return props.search.names.flatMap(([spelling = ''], index) => {
    const name = isolate(spelling)
    const exact = result.perName[index] ?? 0
    const similar = result.similarPerName[index] ?? 0
    return [
      ...exact ? [t(result.namesOnly ? 'search.atLeastWith' : 'search.documentsWith', { n: exact, name })] : [],
      ...similar ? [t(result.namesOnly ? 'search.atLeastLike' : 'search.documentsLike', { n: similar, name })] : []
    ]
  })
}

/** Which names an owner holds only in another spelling. With one name, that goes without saying. */
function respelled(result: Result) {
  const { names } = props.search
  return names.length > 1 ? names.filter((_, index) => result.similarPerName[index]).map(([name = '']) => isolate(name)) : []
}
</script>

<template>
  <HolderList v-if="search.matches.length" v-slot="{ holder }" :holders="search.matches" :is-new @write="emit('write', $event)">
    <span>{{ t(holder.namesOnly ? 'search.atLeast' : 'search.documents', { n: holder.documents }) }}</span>
  </HolderList>

  <div v-if="search.similar.length">
    <h3>{{ t('search.similarTitle') }}</h3>
    <p class="dsn-muted small">{{ t('search.similarText') }}</p>
    <HolderList v-slot="{ holder }" quiet :holders="search.similar" :is-new @write="emit('write', $event)">
      <span>{{ t(holder.namesOnly ? 'search.atLeastSimilar' : 'search.similarDocuments', { n: holder.documents }) }}</span>
      <span v-if="respelled(holder).length" class="dsn-muted small">{{ t('search.respelled', { names: respelled(holder).join(', ') }) }}</span>
    </HolderList>
  </div>

  <details v-if="search.partial.length" :open="search.matches.length === 0 || search.partial.some(isNew)">
    <summary>{{ t('search.partial', { n: search.partial.length }) }}</summary>
    <HolderList v-slot="{ holder }" quiet :holders="search.partial" :is-new @write="emit('write', $event)">
      <div class="dsn-under small">
        <p v-for="line in byName(holder)" :key="line">{{ line }}</p>
        <p v-if="holder.namesOnly" class="dsn-muted">{{ t('search.namesOnly') }}</p>
      </div>
    </HolderList>
  </details>
</template>
