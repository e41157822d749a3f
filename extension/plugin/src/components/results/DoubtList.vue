<script setup lang="ts">
import { computed } from 'vue'
import { t } from '../../i18n'
import { doubtKinds, type Doubts } from '../../logic/results'

/** While replies are still coming, the bar of replies already says how many are missing. */
const props = defineProps<{ doubts: Doubts, stillOpen: boolean }>()
const kinds = computed(() => doubtKinds.filter(kind => props.doubts[kind] && !(kind === 'unanswered' && props.stillOpen)))
</script>

<template>
  <div v-if="kinds.length" class="dsn-doubts small">
    <p class="fw-bold">{{ t('doubt.title') }}</p>
    <ul>
      <li v-for="kind in kinds" :key="kind">{{ t(`doubt.${kind}`, { n: doubts[kind] }) }}</li>
    </ul>
    <slot />
  </div>
</template>
