<script setup lang="ts">
import type { LocalDocument } from '../../api/types'
import { host, projectLabel } from '../../host'

defineProps<{ document: LocalDocument }>()
</script>

<template>
  <span>
    <a v-if="host.documentHref" :href="host.documentHref(document)" target="_blank" rel="noopener">
      <bdi>{{ document.title || document.id }}</bdi>
    </a>
    <bdi v-else>{{ document.title || document.id }}</bdi>
    <span v-if="document.project" class="dsn-muted"> · <bdi>{{ projectLabel(document.project) }}</bdi></span>
  </span>
</template>
