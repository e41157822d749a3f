<script setup lang="ts">
import { computed, shallowRef, watchEffect } from 'vue'
import type { Decoding, FileLayout, FileOptions } from '../../api/types'
import { t } from '../../i18n'
import { some } from '../../i18n/format'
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
const titleOf = ({ title, number }: FileLayout['columns'][number]) => title || t('file.columnNumber', { n: number })
const taken = computed(() => props.layout.columns.filter(column => column.taken))
const columns = computed(() => [
  ...taken.value.length > 1 ? [{ value: 0, label: taken.value.map(titleOf).join(' + ') }] : [],
  ...props.layout.columns.map(column => ({ value: column.number, label: `${titleOf(column)} (${some(column.sample.slice(0, 2))})` }))
])
</script>

<template>
  <EncodingChoice v-if="encodings?.length" :encodings :model-value="layout.encoding" @update:model-value="options = { ...options, encoding: $event }" />
  <div v-if="sheets.length > 1 || columns.length > 1" class="dsn-row gap-3">
    <SelectField
      v-if="sheets.length > 1"
      :label="t('file.sheet')"
      :options="sheets"
      :model-value="layout.sheet"
      @update:model-value="options = { ...options, sheet: $event, column: undefined }"
    />
    <SelectField
      v-if="columns.length > 1"
      :label="t('file.column')"
      :options="columns"
      :model-value="taken.length > 1 ? 0 : taken[0]?.number"
      @update:model-value="options = { ...options, column: $event }"
    />
  </div>
  <p v-if="layout.columnGuessed" class="alert alert-warning">{{ t('file.columnGuessed') }}</p>
  <p v-if="layout.skipped" class="small">{{ t('file.skipped', { n: layout.skipped, rows: some(layout.skippedRows.map(String), layout.skipped) }) }}</p>
</template>
