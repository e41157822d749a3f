<script setup lang="ts">
import { useId } from 'vue'

defineProps<{ name: string, value: boolean, note?: string }>()
const model = defineModel<boolean>({ required: true })
const id = useId()
</script>

<template>
  <div class="form-check">
    <input :id v-model="model" class="form-check-input" type="radio" :name :value :aria-describedby="note && `${id}-note`">
    <label class="form-check-label" :for="id"><slot /></label>
    <p v-if="note" :id="`${id}-note`" class="dsn-muted small">{{ note }}</p>
  </div>
</template>
