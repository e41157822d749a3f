<script setup lang="ts">
import { computed, ref } from 'vue'
import type { Preview } from '../../api/types'
import { t } from '../../i18n'
import type { Choices } from '../../logic/selection'
import { ticked } from '../../state/network'
import type { NeverShare } from '../../state/neverShare'
import DroppedNames from './DroppedNames.vue'
import PreviewDocuments from './PreviewDocuments.vue'
import PreviewEntries from './PreviewEntries.vue'
import PreviewNames from './PreviewNames.vue'

const props = defineProps<{ id: string, preview: Preview, choices: Choices, list: NeverShare }>()
const emit = defineEmits<{ refine: [Partial<Choices>] }>()

const dropped = computed(() => props.preview.dropped ?? [])
const counts = computed(() => ({
  names: props.preview.exposure?.names ?? 0,
  documents: props.preview.selection?.namesOnly ? 0 : props.preview.exposure?.documents ?? 0,
  entries: props.preview.neverShare?.entries ?? 0,
  dropped: dropped.value.reduce((sum, { names }) => sum + names, 0)
}))
const views = computed(() => (['names', 'documents', 'entries', 'dropped'] as const).filter(name => name === 'names' || counts.value[name]))
const chosen = ref<keyof typeof counts.value>('names')
const view = computed(() => (views.value.includes(chosen.value) ? chosen.value : 'names'))

const withhold = (names: string[]) => props.list.change(() => ({ add: names }))

async function neverShareTicked() {
  const { names } = ticked
  if (await withhold(names)) ticked.names = ticked.names.filter(name => !names.includes(name))
}

function leaveOutNames() {
  emit('refine', { excludedNames: [...props.choices.excludedNames, ...ticked.names] })
  ticked.names = []
}

function leaveOutDocuments() {
  emit('refine', { excludedDocumentIds: [...props.choices.excludedDocumentIds, ...ticked.documents] })
  ticked.documents = []
}
</script>

<template>
  <div v-if="preview.neverShare?.warnings || preview.neverShare?.doubts" class="alert alert-warning dsn-alert" role="status">
    <div>
      <p v-if="preview.neverShare.warnings">{{ t('never.warnings', { n: preview.neverShare.warnings }) }}</p>
      <p v-if="preview.neverShare.doubts">{{ t('never.doubts', { n: preview.neverShare.doubts }) }}</p>
    </div>
    <button v-if="view !== 'entries'" type="button" class="btn btn-sm dsn-quiet" @click="chosen = 'entries'">{{ t('never.review') }}</button>
  </div>

  <div class="dsn-row">
    <button v-for="name in views" :key="name" type="button" class="btn btn-sm dsn-quiet" :aria-pressed="view === name" @click="chosen = name">
      {{ t(`view.${name}`, { n: counts[name] }) }}
    </button>
  </div>

  <PreviewNames
    v-show="view === 'names'"
    :id
    v-model:ticked="ticked.names"
    :min-documents="choices.minDocuments"
    @min-documents="emit('refine', { minDocuments: $event })"
  />
  <PreviewDocuments v-if="view === 'documents'" :id v-model:ticked="ticked.documents" />
  <PreviewEntries v-else-if="view === 'entries'" :id @withhold="withhold([$event])" />
  <DroppedNames v-else-if="view === 'dropped'" :dropped />

  <div v-if="ticked.names.length || ticked.documents.length" class="dsn-row dsn-ticked">
    <template v-if="ticked.names.length">
      <button type="button" class="btn btn-sm btn-action" @click="neverShareTicked">{{ t('preview.neverShare', { n: ticked.names.length }) }}</button>
      <button type="button" class="btn btn-sm dsn-quiet" @click="leaveOutNames">{{ t('preview.leaveOut') }}</button>
    </template>
    <button v-if="ticked.documents.length" type="button" class="btn btn-sm btn-action" @click="leaveOutDocuments">
      {{ t('preview.leaveOutDocuments', { n: ticked.documents.length }) }}
    </button>
    <button type="button" class="dsn-link small" @click="Object.assign(ticked, { names: [], documents: [] })">{{ t('table.untick') }}</button>
  </div>
  <div v-if="choices.excludedNames.length || choices.excludedDocumentIds.length" class="dsn-inline small">
    <button v-if="choices.excludedNames.length" type="button" class="dsn-link" @click="emit('refine', { excludedNames: [] })">
      {{ t('preview.restoreNames', { n: choices.excludedNames.length }) }}
    </button>
    <button v-if="choices.excludedDocumentIds.length" type="button" class="dsn-link" @click="emit('refine', { excludedDocumentIds: [] })">
      {{ t('preview.restoreDocuments', { n: choices.excludedDocumentIds.length }) }}
    </button>
  </div>
</template>
