<script setup lang="ts">
import { ref, watch } from 'vue'

const props = defineProps<{ value: number }>()
const emit = defineEmits<{ choose: [number] }>()

// Bound straight to the field, the value would overwrite her typing whenever the screen was drawn again.
const typed = ref<number | ''>(props.value)
watch(() => props.value, value => (typed.value = value))

function choose() {
  emit('choose', Math.trunc(Number(typed.value)))
  typed.value = props.value
}
</script>

<template>
  <input v-model="typed" class="form-control form-control-sm dsn-number" type="number" min="1" @change="choose">
</template>
