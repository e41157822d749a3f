<script setup lang="ts" generic="Row, Column extends string">
import { computed, useTemplateRef, watch } from 'vue'
import IconDown from '~icons/ph/arrow-down-bold'
import IconUp from '~icons/ph/arrow-up-bold'
import { t } from '../../i18n'
import { pageSize, tickRange, type Order } from '../../logic/table'
import PageTurner from './PageTurner.vue'

/** One page of rows. Whoever uses it fetches that page, so the size of the whole does not matter. */
const props = defineProps<{
  label: string
  columns: { label: string, sort?: Column, numeric?: boolean }[]
  rows: Row[]
  total: number
  /** Gives each row a tick box. */
  tick?: { value: (row: Row) => string, label: (row: Row) => string }
}>()
const offset = defineModel<number>('offset', { required: true })
const order = defineModel<Order<Column>>('order')
const ticked = defineModel<string[]>('ticked', { default: () => [] })

const frame = useTemplateRef('frame')
watch([offset, order], () => frame.value?.scrollTo({ top: 0 }))

const values = computed(() => props.rows.map(row => props.tick?.value(row) ?? ''))
const tickedSet = computed(() => new Set(ticked.value))
const tickedHere = computed(() => values.value.filter(value => tickedSet.value.has(value)).length)

let lastTicked: string | undefined
function tickRow(index: number, event: MouseEvent) {
  const anchor = event.shiftKey ? values.value.indexOf(lastTicked ?? '') : -1
  ticked.value = tickRange(ticked.value, values.value, anchor < 0 ? index : anchor, index, isChecked(event))
  lastTicked = values.value[index]
}

const isChecked = (event: Event) => (event.target as HTMLInputElement).checked
const tickPage = (event: Event) => (ticked.value = tickRange(ticked.value, values.value, 0, pageSize, isChecked(event)))

function direction(column?: Column) {
  if (!column || order.value?.by !== column) return undefined
  return order.value.descending ? 'descending' : 'ascending'
}

const sortBy = (by: Column) => (order.value = { by, descending: direction(by) === 'ascending' })
</script>

<template>
  <div class="dsn-stack gap-2">
    <p v-if="total === 0" class="dsn-muted">{{ t('common.nothing') }}</p>
    <div v-else ref="frame" class="dsn-table-frame" role="region" tabindex="0" :aria-label="label">
      <table class="table table-sm dsn-table">
        <thead>
          <tr>
            <th v-if="tick" scope="col" class="dsn-tick">
              <input
                class="form-check-input"
                type="checkbox"
                :checked="tickedHere === rows.length"
                :indeterminate="tickedHere > 0 && tickedHere < rows.length"
                :aria-label="t('table.tickPage')"
                @change="tickPage"
              >
            </th>
            <th v-for="column in columns" :key="column.label" scope="col" :class="{ 'text-end': column.numeric }" :aria-sort="direction(column.sort)">
              <button v-if="column.sort" type="button" class="dsn-link" @click="sortBy(column.sort)">
                {{ column.label }}
                <component :is="order?.descending ? IconDown : IconUp" v-if="direction(column.sort)" aria-hidden="true" />
              </button>
              <template v-else>{{ column.label }}</template>
            </th>
          </tr>
        </thead>
        <tbody>
          <tr v-for="(row, index) in rows" :key="`${offset + index}/${values[index]}`">
            <td v-if="tick" class="dsn-tick">
              <input
                class="form-check-input"
                type="checkbox"
                :checked="tickedSet.has(tick.value(row))"
                :aria-label="tick.label(row)"
                @click="tickRow(index, $event)"
              >
            </td>
            <slot :row />
          </tr>
        </tbody>
      </table>
    </div>
    <PageTurner v-if="total > pageSize" v-model="offset" :total />
  </div>
</template>
