<script setup lang="ts">
import { ref, watch } from 'vue'
import { t } from '../../i18n'
import { duration } from '../../i18n/format'
import CompareDialog from './CompareDialog.vue'

defineProps<{ replySeconds?: number }>()

const storageKey = 'datashare-network-help'
const shown = ref(localStorage.getItem(storageKey) !== 'hidden')
watch(shown, () => localStorage.setItem(storageKey, shown.value ? 'shown' : 'hidden'))

const comparing = ref(false)
</script>

<template>
  <div :class="{ 'dsn-columns': shown }">
    <div class="dsn-stack gap-2">
      <slot />
      <div class="dsn-inline small">
        <button type="button" class="dsn-link" @click="comparing = true">{{ t('compare.title') }}</button>
        <button type="button" class="dsn-link" @click="shown = !shown">{{ t(shown ? 'search.hideHelp' : 'search.showHelp') }}</button>
      </div>
    </div>
    <aside v-if="shown" class="dsn-note dsn-stack">
      <h2>{{ t('search.who') }}</h2>
      <p>{{ t('search.whoText') }}</p>
      <h2>{{ t('search.why') }}</h2>
      <p>{{ t('search.whyText') }} {{ replySeconds ? t('search.whyTime', { time: duration(replySeconds) }) : '' }}</p>
    </aside>
  </div>
  <CompareDialog v-if="comparing" @close="comparing = false" />
</template>
