<script setup lang="ts">
import IconSimilar from '~icons/ph/approximate-equals-bold'
import IconExact from '~icons/ph/check-bold'
import type { Search } from '../../api/types'
import { t } from '../../i18n'
import { foundAs } from '../../logic/results'

defineProps<{ search: Search }>()
</script>

<template>
  <span class="dsn-chips">
    <span v-for="(term, index) in search.names" :key="index" class="dsn-chip" :data-found="foundAs(search, index)">
      <IconExact v-if="foundAs(search, index) === 'exact'" role="img" :aria-label="t('search.found')" />
      <IconSimilar v-else-if="foundAs(search, index)" role="img" :aria-label="t('search.foundSimilar')" />
      <template v-for="(spelling, at) in term" :key="at">
        <span v-if="at > 0" class="small">{{ t('search.or') }}</span>
        <bdi>{{ spelling }}</bdi>
      </template>
    </span>
  </span>
</template>
