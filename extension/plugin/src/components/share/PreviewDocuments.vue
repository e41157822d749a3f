<script setup lang="ts">
import { computed, ref } from 'vue'
import { call } from '../../api/call'
import type { LocalDocument } from '../../api/types'
import { isolate, t } from '../../i18n'
import { some } from '../../i18n/format'
import { usePages } from '../../state/pages'
import DocumentLink from '../common/DocumentLink.vue'
import FilterField from '../common/FilterField.vue'
import LoadState from '../common/LoadState.vue'
import PagedTable from '../common/PagedTable.vue'

const props = defineProps<{ id: string }>()
const ticked = defineModel<string[]>('ticked', { required: true })

const contains = ref('')
const { offset, page } = usePages(() => props.id, () => ({ contains: contains.value }), request => call('post', '/preview/documents', request))

const columns = computed(() => [{ label: t('preview.document') }, { label: t('preview.identifiedBy') }])
const tick = {
  value: ({ document }: { document: LocalDocument }) => document.id,
  label: ({ document }: { document: LocalDocument }) => t('table.tick', { name: isolate(document.title || document.id) })
}
</script>

<template>
  <div class="dsn-stack gap-2">
    <FilterField v-model="contains" :label="t('preview.filterDocuments')" />
    <LoadState :of="page" />
    <PagedTable
      v-if="page.data"
      v-slot="{ row }"
      v-model:offset="offset"
      v-model:ticked="ticked"
      :label="t('figure.documents')"
      :columns
      :rows="page.data.documents"
      :total="page.data.total"
      :tick
    >
      <td><DocumentLink :document="row.document" /></td>
      <td :class="{ 'dsn-muted': !row.identifiedBy.length }">{{ some(row.identifiedBy) || t('preview.notIdentified') }}</td>
    </PagedTable>
  </div>
</template>
