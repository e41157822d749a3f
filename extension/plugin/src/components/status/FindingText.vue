<script setup lang="ts">
import { computed } from 'vue'
import { t, tOr } from '../../i18n'
import { duration, size } from '../../i18n/format'

/** What a check or Tor reports, in her language. The detail is the sidecar's own English. */
const { code, params = {} } = defineProps<{ code?: string, params?: Record<string, string>, detail: string }>()

const text = computed(() => {
  if (code === 'hub_problems') return params.problems?.split(',').map(problem => tOr(`notice.${problem}`, '')).join(' ').trim()
  const values = { ...params, time: duration(Math.abs(Number(params.seconds ?? 0))), size: size(Number(params.freeBytes ?? 0)) }
  return tOr(`finding.${code}`, '', values)
})
</script>

<template>
  <p v-if="!text" class="dsn-muted small" lang="en">{{ detail }}</p>
  <template v-else>
    <p class="dsn-muted small">{{ text }}</p>
    <details v-if="detail" class="small">
      <summary>{{ t('common.details') }}</summary>
      <p lang="en">{{ detail }}</p>
    </details>
  </template>
</template>
