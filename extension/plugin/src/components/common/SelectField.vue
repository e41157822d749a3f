<script setup lang="ts" generic="Value extends string | number | undefined">
import { useId } from 'vue'

defineProps<{ label: string, options: { value: Value, label: string }[] }>()
const model = defineModel<Value>({ required: true })
const id = useId()
</script>

<template>
  <div class="dsn-row small">
    <label :for="id">{{ label }}</label>
    <select :id v-model="model" class="form-select form-select-sm dsn-select">
      <option v-for="option in options" :key="option.label" :value="option.value">{{ option.label }}</option>
    </select>
  </div>
</template>
