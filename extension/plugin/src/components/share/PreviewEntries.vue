<script setup lang="ts">
import { computed } from 'vue'
import { call } from '../../api/call'
import { isolate, t, tOr } from '../../i18n'
import { some } from '../../i18n/format'
import { usePages } from '../../state/pages'
import LoadState from '../common/LoadState.vue'
import PagedTable from '../common/PagedTable.vue'

const props = defineProps<{ id: string }>()
const emit = defineEmits<{ withhold: [name: string] }>()

const { offset, page } = usePages(() => props.id, () => ({}), request => call('post', '/preview/never-share', request))
const columns = computed(() => [{ label: t('never.entry') }, { label: t('never.removed') }, { label: t('never.stillShared') }])
</script>

<template>
  <LoadState :of="page" />
  <PagedTable v-if="page.data" v-slot="{ row }" v-model:offset="offset" :label="t('never.entries')" :columns :rows="page.data.entries" :total="page.data.total">
    <th scope="row" class="dsn-row-name"><bdi>{{ row.text.replaceAll('\t', ' · ') }}</bdi></th>
    <td>
      <p v-if="row.removed">{{ some(row.spellings, row.removed, row.spellings.length) }}</p>
      <p v-else class="dsn-wrong">{{ t('never.nothing') }}</p>
      <p v-if="row.removed && row.unmatched.length" class="dsn-wrong">{{ t('never.unmatched', { names: some(row.unmatched) }) }}</p>
    </td>
    <td>
      <p v-for="{ name, reason } in row.doubts" :key="name" class="mb-1">
        <button type="button" class="btn btn-sm dsn-quiet" @click="emit('withhold', name)">{{ t('never.withhold', { name: isolate(name) }) }}</button>
        <span class="dsn-muted small ms-2">{{ tOr(`maybe.${reason}`, '') }}</span>
      </p>
    </td>
  </PagedTable>
</template>
