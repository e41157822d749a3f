<script setup lang="ts">
import { privateField } from './privateField'

defineProps<{ label: string }>()
const text = defineModel<string>({ required: true })
</script>

<template>
  <input v-model="text" v-bind="privateField" class="form-control form-control-sm dsn-filter" :aria-label="label" :placeholder="label">
</template>
