<script setup lang="ts">
import { computed } from 'vue'

const props = defineProps<{ alias: string, label?: string }>()

// An aid to the eye, not proof of who it is: two pseudonyms can share a colour and initials.
const hue = computed(() => [...props.alias].reduce((sum, letter) => (sum * 131 + letter.charCodeAt(0)) % 359, 0))
const initials = computed(() => props.alias.match(/\p{L}+/gu)?.slice(0, 2).map(word => word[0]).join('').toUpperCase())
</script>

<template>
  <span class="dsn-pseudonym">
    <span class="dsn-avatar" :style="{ '--dsn-hue': hue }" :data-initials="initials" aria-hidden="true" />
    <bdi class="dsn-alias">{{ label || alias }}</bdi>
  </span>
</template>
