<script setup lang="ts">
import { computed, reactive, watchEffect } from 'vue'
import IconCaret from '~icons/ph/caret-right-bold'
import { call } from '../../api/call'
import type { Search, Status } from '../../api/types'
import { t } from '../../i18n'
import { sectionIcons } from '../../icons'
import { arrange, type Group } from '../../logic/results'
import { isRevoked, status, workspace } from '../../state/network'
import { usePolled } from '../../state/polled'
import EmptyState from '../common/EmptyState.vue'
import LoadState from '../common/LoadState.vue'
import SearchCard from './SearchCard.vue'
import SearchForm from './SearchForm.vue'
import SearchHelp from './SearchHelp.vue'

defineProps<{ current: Status }>()

const searches = usePolled(async () => (await call('get', '/searches')).searches)

// Both last until she leaves the screen, so that a search does not move away while she reads it.
const recent = reactive(new Set(workspace.search ? [workspace.search] : []))
const withNews = reactive(new Set<string>())
workspace.search = undefined
watchEffect(() => searches.data?.filter(search => search.new).forEach(({ id }) => withNews.add(id)))

const openHits = 3
const foldedFrom = 4
const toggled = reactive(new Map<Group, boolean>())

// One flat list, so that a card which changes group keeps its state, such as a message being written.
const lines = computed(() => [...arrange(searches.data ?? [], recent, withNews)].flatMap(([group, members]) => {
  const open = toggled.get(group) ?? (members.length < foldedFrom || !['unsure', 'none'].includes(group))
  const cards = members.map((search, index) => ({
    key: search.id,
    search,
    prominent: group === 'recent' || (group === 'hits' && index < openHits)
  }))
  return group === 'recent' ? cards : [{ key: group, group, open, size: members.length }, ...open ? cards : []]
}))

const without = (id: string) => searches.data?.filter(search => search.id !== id) ?? []
const replace = (changed: Search) => searches.set(searches.data?.map(search => (search.id === changed.id ? changed : search)) ?? [])

function add(search: Search) {
  recent.add(search.id)
  searches.set([search, ...without(search.id)])
  void status.refresh()
}
</script>

<template>
  <div class="dsn-stack">
    <SearchHelp v-if="!isRevoked(current)" :reply-seconds="current.network?.replySeconds">
      <SearchForm :allowance="current.searches" @searched="add" />
    </SearchHelp>
    <LoadState :of="searches" />
    <EmptyState v-if="searches.data?.length === 0" :icon="sectionIcons.search" :title="t('search.none')">
      <p>{{ t('search.noneText') }}</p>
    </EmptyState>
    <div class="dsn-stack gap-2">
      <template v-for="line in lines" :key="line.key">
        <SearchCard
          v-if="'search' in line"
          :search="line.search"
          :prominent="line.prominent"
          :can-search="!isRevoked(current)"
          @changed="replace"
          @repeated="add"
          @deleted="searches.set(without(line.key))"
        />
        <h2 v-else class="mt-2">
          <button type="button" class="dsn-fold" :aria-expanded="line.open" @click="toggled.set(line.group, !line.open)">
            <IconCaret aria-hidden="true" /> {{ t(`group.${line.group}`, { n: line.size }) }}
          </button>
        </h2>
      </template>
    </div>
  </div>
</template>
