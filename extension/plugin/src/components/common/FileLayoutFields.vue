<script setup lang="ts">
import { computed, shallowRef, watchEffect } from 'vue'
import type { Decoding, FileLayout, FileOptions } from '../../api/types'
import { t } from '../../i18n'
import { some } from '../../i18n/format'
import CheckBox from './CheckBox.vue'
import EncodingChoice from './EncodingChoice.vue'
import SelectField from './SelectField.vue'

/** Shows how a file was read, and lets her overrule each guess. */
const props = defineProps<{ layout: FileLayout }>()
const options = defineModel<FileOptions>({ required: true })

// Once she has chosen there is no guess, and the sidecar no longer lists the others.
const encodings = shallowRef<Decoding[]>()
watchEffect(() => {
  if (props.layout.encodings || !options.value.encoding) encodings.value = props.layout.encodings
})

const sheets = computed(() => props.layout.sheets?.map((label, index) => ({ value: index + 1, label })) ?? [])

type Columns = FileLayout['columns']
const everyCell = 'every'
const titleOf = ({ title, number }: Columns[number]) => title || t('file.columnNumber', { n: number })
const valueOf = (columns: Columns) => columns.map(({ number }) => number).join('+')

const taken = computed(() => props.layout.columns.filter(column => column.taken))

// A name's halves can have a column each.
const choices = computed(() => {
  const { columns } = props.layout
  const neighbours = columns.slice(1).map((_, index) => columns.slice(index, index + 2))
  const joined = taken.value.length > 1 && !props.layout.everyCell ? [taken.value, ...neighbours] : neighbours
  const labels = new Map([
    ...columns.map(column => [valueOf([column]), `${titleOf(column)} (${some(column.sample.slice(0, 2))})`] as const),
    ...joined.map(parts => [valueOf(parts), parts.map(titleOf).join(' + ')] as const),
    [everyCell, t('file.everyCell')]
  ])
  return [...labels].map(([value, label]) => ({ value, label }))
})

const noColumns = { column: undefined, columns: undefined, everyCell: undefined }

function chooseColumns(value: string) {
  const numbers = value.split('+').map(Number)
  const named = numbers.length > 1 ? { columns: numbers } : { column: numbers[0] }
  options.value = { ...options.value, ...noColumns, ...value === everyCell ? { everyCell: true } : named }
}
</script>

<template>
  <EncodingChoice v-if="encodings?.length" :encodings :model-value="layout.encoding" @update:model-value="options = { ...options, encoding: $event }" />
  <div v-if="sheets.length > 1 || layout.columns.length > 1" class="dsn-row gap-3">
    <SelectField
      v-if="sheets.length > 1"
      :label="t('file.sheet')"
      :options="sheets"
      :model-value="layout.sheet"
      @update:model-value="options = { ...options, ...noColumns, sheet: $event }"
    />
    <SelectField
      v-if="layout.columns.length > 1"
      :label="t('file.column')"
      :options="choices"
      :model-value="layout.everyCell ? everyCell : valueOf(taken)"
      @update:model-value="chooseColumns"
    />
  </div>
  <p v-if="layout.columnGuessed" class="alert alert-warning">{{ t('file.columnGuessed') }}</p>
  <p v-if="layout.skipped" class="small">{{ t('file.skipped', { n: layout.skipped, rows: some(layout.skippedRows.map(String), layout.skipped) }) }}</p>
  <CheckBox
    v-if="layout.skippedText?.length || options.everyRow"
    :model-value="!!options.everyRow"
    :note="some(layout.skippedText ?? [])"
    @update:model-value="options = { ...options, everyRow: $event }"
  >
    {{ t('file.everyRow') }}
  </CheckBox>
</template>
