<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import type { ListName } from '../../api/types'
import { t } from '../../i18n'
import { missOf, type Holder } from '../../logic/results'
import { pageSize, plain } from '../../logic/table'
import { useSeen } from '../../state/news'
import CheckBox from '../common/CheckBox.vue'
import FilterField from '../common/FilterField.vue'
import PagedTable from '../common/PagedTable.vue'
import HolderList from '../results/HolderList.vue'
import WriteDialog from '../results/WriteDialog.vue'

const props = defineProps<{ list: string, names: ListName[] }>()

const keyOf = (row: ListName, holder: Holder) => `${row.search}/${holder.nym}`
const marked = useSeen({ list: props.list }, () => props.names.flatMap(row => row.owners.filter(owner => owner.new).map(owner => keyOf(row, owner))))
const isNew = (row: ListName) => row.owners.some(owner => marked.has(keyOf(row, owner)))

const filter = ref('')
const withMisses = ref(false)
const offset = ref(0)
watch([filter, withMisses], () => (offset.value = 0))

const hits = computed(() => props.names.filter(row => row.owners.length))
const misses = computed(() => props.names.length - hits.value.length)
const rows = computed(() => {
  const wanted = plain(filter.value)
  const fits = (row: ListName) => [row.name, ...row.owners.map(owner => owner.alias)].some(text => plain(text).includes(wanted))
  if (wanted) return props.names.filter(fits)
  const shown = withMisses.value || hits.value.length === 0 ? props.names : hits.value
  return shown.toSorted((one, other) => Number(isNew(other)) - Number(isNew(one)))
})
// The first hit folds the misses away, and with them the page that she may be on.
watch(rows, ({ length }) => offset.value >= length && (offset.value = 0))
const columns = computed(() => [{ label: t('preview.name') }, { label: t('list.holders') }, { label: t('list.replies'), numeric: true }])
const hasSimilar = computed(() => hits.value.some(row => row.owners.some(owner => owner.similarDocuments)))

const recipient = ref<{ search: string, holder: Holder }>()
</script>

<template>
  <div class="dsn-row gap-3">
    <FilterField v-model="filter" :label="t('list.filter')" />
    <CheckBox v-if="hits.length && misses" v-model="withMisses">{{ t('list.misses', { n: misses }) }}</CheckBox>
  </div>
  <p v-if="hasSimilar" class="dsn-muted small">{{ t('search.similarText') }}</p>
  <PagedTable v-slot="{ row }" v-model:offset="offset" :label="t('list.results')" :columns :rows="rows.slice(offset, offset + pageSize)" :total="rows.length">
    <th scope="row" class="dsn-row-name" :class="{ 'fw-normal': !row.owners.length }">
      <bdi>{{ row.name }}</bdi>
      <p v-if="row.noSimilar" class="dsn-muted small">{{ t('search.exactOnly') }}</p>
    </th>
    <td>
      <HolderList
        v-if="row.owners.length"
        v-slot="{ holder }"
        quiet
        :holders="row.owners"
        :is-new="holder => marked.has(keyOf(row, holder))"
        @write="recipient = { search: row.search, holder: $event }"
      >
        <span v-if="holder.documents">{{ t(holder.namesOnly ? 'search.atLeast' : 'search.documents', { n: holder.documents }) }}</span>
        <span v-if="holder.similarDocuments" class="dsn-muted">
          {{ t(holder.namesOnly ? 'search.atLeastSimilar' : 'search.similarDocuments', { n: holder.similarDocuments }) }}
        </span>
      </HolderList>
      <span v-else class="dsn-muted">{{ t(`outcome.${missOf(row)}`) }}</span>
    </td>
    <td class="text-end dsn-muted text-nowrap">{{ row.asked ? t('common.of', { n: row.answered, total: row.asked }) : '' }}</td>
  </PagedTable>
  <WriteDialog v-if="recipient" v-bind="recipient" @close="recipient = undefined" />
</template>
