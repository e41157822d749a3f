<script setup lang="ts">
import { onBeforeUnmount } from 'vue'
import type { Status } from '../../api/types'
import { isRevoked, workspace } from '../../state/network'
import ListForm from './ListForm.vue'
import ListIndex from './ListIndex.vue'
import ListView from './ListView.vue'

defineProps<{ current: Status }>()
onBeforeUnmount(() => (workspace.list = undefined))
</script>

<template>
  <ListView v-if="workspace.list" :id="workspace.list" :key="workspace.list" :can-search="!isRevoked(current)" @close="workspace.list = undefined" />
  <div v-else class="dsn-stack">
    <ListForm v-if="!isRevoked(current)" @made="workspace.list = $event" />
    <ListIndex @open="workspace.list = $event" />
  </div>
</template>
