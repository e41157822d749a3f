<script setup lang="ts">
import type { Exposure, Preview } from '../../api/types'
import { t } from '../../i18n'
import { size } from '../../i18n/format'
import type { Choices } from '../../logic/selection'
import ExposureText from './ExposureText.vue'

defineProps<{ preview: Preview, exposure: Exposure }>()
const emit = defineEmits<{ refine: [Partial<Choices>] }>()
</script>

<template>
  <p v-if="exposure.names === 0" class="alert alert-warning">{{ t('share.noNames') }}</p>
  <template v-else>
    <div>
      <p class="fw-bold" role="status">
        {{ t(preview.selection?.namesOnly ? 'share.summaryNamesOnly' : 'share.summary', {
          names: t('count.names', { n: exposure.names }),
          documents: t('count.documents', { n: exposure.documents })
        }) }}
      </p>
      <p v-if="exposure.filterBytes" class="dsn-muted small">
        {{ t('share.download', { size: size(exposure.filterBytes) }) }}
        <template v-if="exposure.exactFilterBytes && exposure.exactFilterBytes < exposure.filterBytes">
          {{ t('share.downloadExact', { size: size(exposure.exactFilterBytes) }) }}
        </template>
      </p>
    </div>

    <div v-if="preview.overflow" class="alert alert-warning dsn-stack gap-2" role="alert">
      <p>{{ t('overflow.text', { n: Math.ceil(100 * preview.overflow.tags / preview.overflow.limit) }) }}</p>
      <div class="dsn-row">
        <button v-if="preview.overflow.namesOnly" type="button" class="btn btn-sm dsn-quiet" @click="emit('refine', { namesOnly: true })">
          {{ t('share.useNamesOnly') }}
        </button>
        <button v-if="preview.overflow.withoutSimilar" type="button" class="btn btn-sm dsn-quiet" @click="emit('refine', { similar: false })">
          {{ t('overflow.withoutSimilar') }}
        </button>
        <button
          v-if="preview.overflow.minDocuments"
          type="button"
          class="btn btn-sm dsn-quiet"
          @click="emit('refine', { minDocuments: preview.overflow.minDocuments })"
        >
          {{ t('overflow.minDocuments', { n: preview.overflow.minDocuments }) }}
        </button>
      </div>
    </div>

    <div class="dsn-note dsn-stack gap-2">
      <h3>{{ t('exposure.title') }}</h3>
      <ExposureText :exposure :names-only="preview.selection?.namesOnly" />
      <div v-if="exposure.identifiableDocuments" class="dsn-row">
        <button type="button" class="btn btn-sm dsn-quiet" @click="emit('refine', { namesOnly: true })">{{ t('share.useNamesOnly') }}</button>
        <span class="dsn-muted small">{{ t('share.namesOnlyNote') }}</span>
      </div>
    </div>
  </template>
</template>
