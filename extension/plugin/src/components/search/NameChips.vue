<script setup lang="ts">
import IconPlus from '~icons/ph/plus-bold'
import IconX from '~icons/ph/x-bold'
import { isolate, t } from '../../i18n'
import type { Terms } from '../../logic/terms'

defineProps<{ terms: Terms }>()
const emit = defineEmits<{ respell: [index: number], remove: [spelling: string] }>()

const respellLabel = (term: Terms[number]) => t('search.addSpelling', { name: isolate(term[0] ?? '') })
</script>

<template>
  <ul class="dsn-chips" :aria-label="t('search.chosen')">
    <li v-for="(term, index) in terms" :key="term[0]" class="dsn-chip">
      <template v-for="(spelling, at) in term" :key="spelling">
        <span v-if="at > 0" class="dsn-muted small">{{ t('search.or') }}</span>
        <bdi>{{ spelling }}</bdi>
        <button type="button" :aria-label="t('common.remove', { name: isolate(spelling) })" @click="emit('remove', spelling)">
          <IconX aria-hidden="true" />
        </button>
      </template>
      <button type="button" :aria-label="respellLabel(term)" :title="respellLabel(term)" @click="emit('respell', index)">
        <IconPlus aria-hidden="true" />
      </button>
    </li>
  </ul>
</template>
