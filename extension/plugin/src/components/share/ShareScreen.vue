<script setup lang="ts">
import { computed, useTemplateRef, watch } from 'vue'
import { call } from '../../api/call'
import type { Publication, Status } from '../../api/types'
import { t } from '../../i18n'
import { sectionIcons } from '../../icons'
import { fingerprint } from '../../logic/selection'
import { isRunning } from '../../logic/work'
import { isRevoked } from '../../state/network'
import { useNeverShare } from '../../state/neverShare'
import { pace, usePolled } from '../../state/polled'
import EmptyState from '../common/EmptyState.vue'
import LoadState from '../common/LoadState.vue'
import PublicationCard from './PublicationCard.vue'
import ShareEditor from './ShareEditor.vue'

defineProps<{ current: Status }>()

const publication = usePolled(() => call('get', '/publication'), data => (isRunning(data?.work) || data?.checking ? pace.quick : pace.normal))
const catalog = usePolled(() => call('get', '/catalog'), data => (data ? Infinity : pace.slow))
// The form starts afresh from each new publication, so that it cannot undo an exclusion made elsewhere.
const basis = computed(() => fingerprint(publication.data?.selection))
const list = useNeverShare()
watch(() => list.changes, publication.refresh)
const card = useTemplateRef('card')

function published(started: Publication) {
  publication.set(started)
  card.value?.focus()
}
</script>

<template>
  <div class="dsn-stack">
    <LoadState :of="publication" />
    <template v-if="publication.data">
      <PublicationCard ref="card" :publication="publication.data" @changed="publication.set" />
      <template v-if="!isRevoked(current)">
        <LoadState :of="catalog" />
        <EmptyState v-if="catalog.data?.projects.length === 0" :icon="sectionIcons.share" :title="t('share.noDocuments')">
          <p>{{ t('share.noDocumentsText') }}</p>
        </EmptyState>
        <ShareEditor v-else-if="catalog.data" :key="basis" :basis :list :catalog="catalog.data" :publication="publication.data" @published="published" />
      </template>
    </template>
  </div>
</template>
