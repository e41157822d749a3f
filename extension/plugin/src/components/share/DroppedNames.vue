<script setup lang="ts">
import type { Preview } from '../../api/types'
import { t, tOr } from '../../i18n'
import { some } from '../../i18n/format'

defineProps<{ dropped: NonNullable<Preview['dropped']> }>()
</script>

<template>
  <ul class="dsn-list">
    <li v-for="{ reason, names, examples } in dropped" :key="reason">
      <div>
        <p><b>{{ t('count.names', { n: names }) }}</b> · {{ tOr(`dropped.${reason}`, reason) }}</p>
        <p v-if="examples.length" class="dsn-muted small">{{ some(examples.map(({ name }) => name), names, examples.length) }}</p>
      </div>
    </li>
  </ul>
</template>
