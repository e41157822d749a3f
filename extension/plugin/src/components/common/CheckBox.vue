<script setup lang="ts" generic="Model extends boolean | string[]">
import { useId } from 'vue'

defineProps<{ value?: string, note?: string }>()
const model = defineModel<Model>({ required: true })
const id = useId()
</script>

<template>
  <div class="form-check">
    <input :id v-model="model" class="form-check-input" type="checkbox" :value>
    <label class="form-check-label" :for="id">
      <bdi><slot /></bdi> <span v-if="note" class="dsn-muted small ms-1">{{ note }}</span>
    </label>
  </div>
</template>
