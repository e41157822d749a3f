<script setup lang="ts">
import type { Watch } from '../../api/types'
import { t } from '../../i18n'
import { day } from '../../i18n/format'

defineProps<{ watch: Watch }>()
</script>

<template>
  <p v-if="watch.held" class="dsn-wrong small">{{ t('watch.held') }}</p>
  <p v-else class="dsn-muted small">{{ t('watch.next', { from: day(watch.nextFrom), to: day(watch.nextBy) }) }}</p>
</template>
