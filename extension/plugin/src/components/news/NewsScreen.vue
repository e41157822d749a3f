<script setup lang="ts">
import { useTemplateRef } from 'vue'
import { call } from '../../api/call'
import type { NewsItem } from '../../api/types'
import { host } from '../../host'
import { t, tOr } from '../../i18n'
import { moment } from '../../i18n/format'
import { sectionIcons } from '../../icons'
import { useAction } from '../../state/action'
import { show, status } from '../../state/network'
import { usePolled } from '../../state/polled'
import EmptyState from '../common/EmptyState.vue'
import LoadState from '../common/LoadState.vue'
import ProblemAlert from '../common/ProblemAlert.vue'
import NewsSettings from './NewsSettings.vue'

defineOptions({ inheritAttrs: false })

const news = usePolled(() => call('get', '/news'))
const action = useAction()
const settings = useTemplateRef('settings')

const markSeen = (asOf: string) => action.run(async () => {
  await call('post', '/news/seen', { asOf })
  await Promise.all([news.refresh(), status.refresh()])
})

function open(item: NewsItem) {
  if (item.kind !== 'warning') show(item)
  else if (item.code === 'watch_held') settings.value?.focus()
  else host.open('status')
}

const titleOf = (item: NewsItem) => (item.kind === 'warning' ? tOr(`notice.${item.code}`, item.title) : item.title || t('list.untitled'))
</script>

<template>
  <div class="dsn-columns">
    <section class="dsn-stack gap-2">
      <LoadState :of="news" />
      <EmptyState v-if="news.data?.items.length === 0" :icon="sectionIcons.news" :title="t('news.none')">
        <p>{{ t('news.noneText') }}</p>
      </EmptyState>
      <template v-else-if="news.data">
        <div class="dsn-row justify-content-between">
          <h2>{{ t('news.title') }}</h2>
          <button v-if="news.data.items.some(item => item.kind !== 'message')" type="button" class="btn btn-sm dsn-quiet" @click="markSeen(news.data.asOf)">
            {{ t('news.markSeen') }}
          </button>
        </div>
        <ProblemAlert :problem="action.problem" />
        <ul class="dsn-threads" :aria-label="t('news.title')">
          <li v-for="item in news.data.items" :key="`${item.kind}/${item.list ?? item.search ?? item.conversation ?? item.code}`">
            <button type="button" @click="open(item)">
              <span class="dsn-alias">{{ t(`news.${item.kind}`, { n: item.count }) }}</span>
              <bdi>{{ titleOf(item) }}</bdi>
              <time class="dsn-muted small" :datetime="item.at">{{ moment(item.at) }}</time>
            </button>
          </li>
        </ul>
      </template>
    </section>
    <NewsSettings ref="settings" />
  </div>
</template>
