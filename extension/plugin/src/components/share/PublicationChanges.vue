<script setup lang="ts">
import type { Changes } from '../../api/types'
import { t } from '../../i18n'
import { some } from '../../i18n/format'

defineProps<{ changes: Changes }>()

const kinds = ['namesRemoved', 'documentsRemoved', 'namesAdded', 'documentsAdded', 'documentsChanged'] as const

function examplesOf({ examples, count }: Changes[(typeof kinds)[number]]) {
  const texts = examples.map(example => (typeof example === 'string' ? example : example.title || example.id))
  return some(texts, count, texts.length)
}
</script>

<template>
  <div>
    <template v-for="kind in kinds" :key="kind">
      <details v-if="changes[kind].examples.length">
        <summary>{{ t(`changes.${kind}`, { n: changes[kind].count }) }}</summary>
        <p class="small ms-3">{{ examplesOf(changes[kind]) }}</p>
      </details>
      <p v-else-if="changes[kind].count">{{ t(`changes.${kind}`, { n: changes[kind].count }) }}</p>
    </template>
  </div>
</template>
