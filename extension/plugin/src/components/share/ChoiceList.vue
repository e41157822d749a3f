<script setup lang="ts">
import { computed, ref } from 'vue'
import type { Choice } from '../../api/types'
import { t } from '../../i18n'
import CheckBox from '../common/CheckBox.vue'
import FilterField from '../common/FilterField.vue'

const { offered, label = (value: string) => value } = defineProps<{
  legend: string
  offered: Choice[]
  label?: (value: string) => string
}>()
const chosen = defineModel<string[]>({ required: true })

const filterFrom = 9
const filter = ref('')

// Whatever is chosen stays in sight, even if the index no longer offers it.
const counts = computed(() => {
  const sums = new Map<string, number>()
  for (const { value, documents } of offered) sums.set(value, (sums.get(value) ?? 0) + documents)
  for (const value of chosen.value) sums.set(value, sums.get(value) ?? 0)
  return [...sums]
})
const fits = (value: string) => label(value).toLowerCase().includes(filter.value.toLowerCase())
const shown = computed(() => counts.value.filter(([value]) => chosen.value.includes(value) || fits(value)))
</script>

<template>
  <fieldset>
    <legend>{{ legend }}</legend>
    <FilterField v-if="counts.length >= filterFrom" v-model="filter" class="mb-2" :label="t('common.filter')" />
    <div class="dsn-scroll">
      <CheckBox v-for="[value, n] in shown" :key="value" v-model="chosen" :value :note="t('count.documents', { n })">
        {{ label(value) }}
      </CheckBox>
    </div>
    <p v-if="shown.length === 0" class="dsn-muted small">{{ t('common.nothing') }}</p>
  </fieldset>
</template>
