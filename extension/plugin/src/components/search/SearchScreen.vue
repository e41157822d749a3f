<script setup lang="ts">
import { call } from '../../api/call'
import type { Search, Status } from '../../api/types'
import { t } from '../../i18n'
import { duration } from '../../i18n/format'
import { sectionIcons } from '../../icons'
import { isRevoked, status } from '../../state/network'
import { usePolled } from '../../state/polled'
import EmptyState from '../common/EmptyState.vue'
import LoadState from '../common/LoadState.vue'
import SearchCard from './SearchCard.vue'
import SearchForm from './SearchForm.vue'

defineProps<{ current: Status }>()

const searches = usePolled(async () => (await call('get', '/searches')).searches)
const without = (id: string) => searches.data?.filter(search => search.id !== id) ?? []

function add(search: Search) {
  searches.set([search, ...without(search.id)])
  void status.refresh()
}
</script>

<template>
  <div class="dsn-columns">
    <div class="dsn-stack">
      <SearchForm v-if="!isRevoked(current)" :allowance="current.searches" @searched="add" />
      <LoadState :of="searches" />
      <EmptyState v-if="searches.data?.length === 0" :icon="sectionIcons.search" :title="t('search.none')">
        <p>{{ t('search.noneText') }}</p>
      </EmptyState>
      <SearchCard
        v-for="search in searches.data"
        :key="search.id"
        :search
        :can-write="!isRevoked(current)"
        @deleted="searches.set(without(search.id))"
      />
    </div>
    <aside class="dsn-note dsn-stack">
      <h2>{{ t('search.who') }}</h2>
      <p>{{ t('search.whoText') }}</p>
      <h2>{{ t('search.why') }}</h2>
      <p>{{ t('search.whyText') }}</p>
      <p v-if="current.network">{{ t('search.whyTime', { time: duration(current.network.replySeconds) }) }}</p>
    </aside>
  </div>
</template>
