<script setup lang="ts">
defineProps<{ label: string, done: number, total: number }>()
</script>

<template>
  <label class="dsn-progress">
    <span class="dsn-muted small">{{ label }}</span>
    <progress v-if="total > 0" :value="done" :max="total" />
    <progress v-else />
  </label>
</template>
