<script setup lang="ts">
import { computed, useId } from 'vue'
import { t } from '../../i18n'
import { duration } from '../../i18n/format'

const props = defineProps<{ label: string, seconds: number, small?: boolean }>()
const emit = defineEmits<{ choose: [seconds: number] }>()

const id = useId()
const usual = [0, 1, 7, 30, 90, 365].map(days => days * 86_400)
const options = computed(() => [...new Set([...usual, props.seconds])].sort((a, b) => a - b))
</script>

<template>
  <div class="dsn-row" :class="{ small }">
    <label :for="id">{{ label }}</label>
    <select
      :id
      class="form-select w-auto"
      :class="{ 'form-select-sm': small }"
      :value="seconds"
      @change="emit('choose', Number(($event.target as HTMLSelectElement).value))"
    >
      <option v-for="option in options" :key="option" :value="option">
        {{ option ? t('expiry.after', { time: duration(option) }) : t('expiry.never') }}
      </option>
    </select>
  </div>
</template>
