<script setup lang="ts">
import type { Exposure } from '../../api/types'
import { t } from '../../i18n'

defineProps<{ exposure: Exposure, namesOnly?: boolean }>()
</script>

<template>
  <div class="dsn-stack gap-2">
    <p>{{ t('exposure.intro') }}</p>
    <ul>
      <li>
        {{ t(namesOnly ? 'exposure.searchesNamesOnly' : 'exposure.searches', { n: exposure.searchesToMap }) }}
        <template v-if="exposure.monthsToMap !== undefined">
          <!-- Rounded down, so that the effort is never overstated. -->
          {{ exposure.monthsToMap < 1 ? t('exposure.underMonth') : t('exposure.months', { n: Math.floor(exposure.monthsToMap) }) }}
        </template>
      </li>
      <li v-if="exposure.exactSearchesToMap">{{ t('exposure.similar', { n: exposure.exactSearchesToMap }) }}</li>
      <li v-if="namesOnly">{{ t('exposure.namesOnly') }}</li>
      <li v-else-if="exposure.identifiableDocuments">{{ t('exposure.identifiable', { n: exposure.identifiableDocuments }) }}</li>
      <li v-else>{{ t('exposure.noneIdentifiable') }}</li>
    </ul>
  </div>
</template>
