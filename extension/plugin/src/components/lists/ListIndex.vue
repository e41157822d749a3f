<script setup lang="ts">
import { call } from '../../api/call'
import { t } from '../../i18n'
import { moment } from '../../i18n/format'
import { usePolled } from '../../state/polled'
import LoadState from '../common/LoadState.vue'

const emit = defineEmits<{ open: [id: string] }>()
const lists = usePolled(async () => (await call('get', '/lists')).lists)
</script>

<template>
  <LoadState :of="lists" />
  <section v-if="lists.data?.length" class="dsn-stack gap-2">
    <h2>{{ t('list.yours') }}</h2>
    <ul class="dsn-threads">
      <li v-for="list in lists.data" :key="list.id">
        <button type="button" @click="emit('open', list.id)">
          <span class="dsn-row">
            <bdi class="dsn-alias">{{ list.title || t('list.untitled') }}</bdi>
            <span v-if="list.new" class="dsn-badge">{{ t('news.new') }}</span>
          </span>
          <span>{{ t('list.hits', { n: list.hits, total: list.size }) }}</span>
          <span class="dsn-muted small">
            {{ moment(list.createdAt) }} · {{ t('list.sent', { n: list.sent, total: list.searches }) }}
            <template v-if="list.watch">· {{ t('watch.label') }} {{ t(`watch.${list.watch.every}`) }}</template>
          </span>
        </button>
      </li>
    </ul>
  </section>
</template>
