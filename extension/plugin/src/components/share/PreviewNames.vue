<script setup lang="ts">
import { computed, ref, useId } from 'vue'
import { call } from '../../api/call'
import type { Category } from '../../api/types'
import { isolate, t, tOr } from '../../i18n'
import { number } from '../../i18n/format'
import { categories } from '../../logic/selection'
import type { Order } from '../../logic/table'
import { usePages } from '../../state/pages'
import FilterField from '../common/FilterField.vue'
import LoadState from '../common/LoadState.vue'
import NumberField from '../common/NumberField.vue'
import PagedTable from '../common/PagedTable.vue'
import SelectField from '../common/SelectField.vue'

const props = defineProps<{ id: string, minDocuments: number }>()
const emit = defineEmits<{ minDocuments: [number] }>()
const ticked = defineModel<string[]>('ticked', { required: true })

const fieldId = useId()
const contains = ref('')
const category = ref<Category | ''>('')
const maxDocuments = ref(0)

// The rarest come first, because a source's name is rare.
const order = ref<Order<'name' | 'documents'>>({ by: 'documents', descending: false })
const sorts = { name: ['name', 'name_descending'], documents: ['rarest', 'commonest'] } as const

const { offset, page } = usePages(
  () => props.id,
  () => ({
    contains: contains.value,
    category: category.value || undefined,
    maxDocuments: maxDocuments.value,
    sort: sorts[order.value.by][order.value.descending ? 1 : 0]
  }),
  request => call('post', '/preview/names', request)
)

const kinds = computed(() => [
  { value: '' as const, label: t('preview.any') },
  ...categories.map(value => ({ value, label: t(`category.${value}`) }))
])
const rarities = computed(() => [0, 1, 2, 5, 10].map(n => ({ value: n, label: n ? t('preview.atMost', { n }) : t('preview.any') })))
const columns = computed(() => [
  { label: t('preview.name'), sort: 'name' as const },
  { label: t('preview.kind') },
  { label: t('figure.documents'), sort: 'documents' as const, numeric: true }
])
const tick = {
  value: ({ name }: { name: string }) => name,
  label: ({ name }: { name: string }) => t('table.tick', { name: isolate(name) })
}
</script>

<template>
  <div class="dsn-stack gap-2">
    <div class="dsn-row gap-3">
      <FilterField v-model="contains" :label="t('preview.filter')" />
      <SelectField v-model="category" :label="t('preview.kind')" :options="kinds" />
      <SelectField v-model="maxDocuments" :label="t('preview.foundIn')" :options="rarities" />
    </div>
    <LoadState :of="page" />
    <PagedTable
      v-if="page.data"
      v-slot="{ row }"
      v-model:offset="offset"
      v-model:order="order"
      v-model:ticked="ticked"
      :label="t('figure.names')"
      :columns
      :rows="page.data.names"
      :total="page.data.total"
      :tick
    >
      <td><bdi>{{ row.name }}</bdi></td>
      <td class="dsn-muted text-nowrap">{{ tOr(`category.${row.category}`, '') }}</td>
      <td class="text-end">{{ number(row.documents) }}</td>
    </PagedTable>
    <div class="dsn-row small">
      <label :for="fieldId">{{ t('preview.minimum') }}</label>
      <NumberField :id="fieldId" :value="minDocuments || 1" @choose="emit('minDocuments', Math.max(0, $event))" />
    </div>
  </div>
</template>
