<script setup lang="ts">
import { t } from '../../i18n'
import { number } from '../../i18n/format'

defineProps<{ count?: number, news?: boolean }>()
</script>

<template>
  <span v-if="count" class="dsn-badge">
    <span aria-hidden="true">{{ number(count) }}</span>
    <span class="visually-hidden">{{ t(news ? 'news.count' : 'talk.unread', { n: count }) }}</span>
  </span>
</template>
