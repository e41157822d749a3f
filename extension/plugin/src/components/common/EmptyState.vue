<script setup lang="ts">
import type { Component } from 'vue'

defineProps<{ icon: Component, title: string }>()
</script>

<template>
  <div class="dsn-empty">
    <component :is="icon" class="dsn-empty-icon" aria-hidden="true" />
    <h2>{{ title }}</h2>
    <slot />
  </div>
</template>
