<script setup lang="ts">
import { computed, ref, shallowRef, useTemplateRef, watch } from 'vue'
import { call } from '../../api/call'
import { Refusal } from '../../api/refusal'
import type { Catalog, Preview, Publication } from '../../api/types'
import { host } from '../../host'
import { t } from '../../i18n'
import { choicesFrom, fingerprint, selectionFrom, type Choices } from '../../logic/selection'
import { isRunning } from '../../logic/work'
import { useAction } from '../../state/action'
import { ticked, workspace } from '../../state/network'
import type { NeverShare } from '../../state/neverShare'
import { pace, usePolled } from '../../state/polled'
import FileLayoutFields from '../common/FileLayoutFields.vue'
import LoadState from '../common/LoadState.vue'
import ProblemAlert from '../common/ProblemAlert.vue'
import ChoicesFields from './ChoicesFields.vue'
import NeverShareCard from './NeverShareCard.vue'
import PreviewSummary from './PreviewSummary.vue'
import PreviewTabs from './PreviewTabs.vue'
import WorkProgress from './WorkProgress.vue'

const props = defineProps<{ catalog: Catalog, publication: Publication, basis: string, list: NeverShare }>()
const emit = defineEmits<{ published: [Publication] }>()

// A look at another screen must not drop a name that was just left out.
const kept = workspace.share?.basis === props.basis ? workspace.share.choices : undefined
const choices = ref(kept ?? choicesFrom(props.catalog, props.publication.selection))
workspace.share = { basis: props.basis, choices: choices.value }

// Only a preview of these very choices may be published. Another tab or the command line can replace it.
const requested = ref<{ selection: string, choices: string }>()
const latest = usePolled(() => call('get', '/preview'), data => (isRunning(data?.work) ? pace.quick : pace.slow))
const preview = computed(() => (requested.value?.selection === fingerprint(latest.data?.selection) ? latest.data : undefined))
const stale = computed(() => requested.value?.choices !== JSON.stringify(choices.value))

// The last finished preview stays on screen while the next is made, so that she keeps her place in the table.
const finished = shallowRef<Preview>()
watch(preview, (now) => {
  if (!isRunning(now?.work)) finished.value = now?.work.state === 'done' ? now : undefined
})

// A change to the list makes the sidecar sift the preview again.
const sifting = ref(0)
watch(() => props.list.changes, async () => {
  sifting.value++
  await latest.refresh()
  sifting.value--
})

async function starredIds() {
  const ids: string[][] = []
  if (host.starredDocuments && choices.value.starred && !choices.value.whole) {
    for (const project of choices.value.projects) ids.push(await host.starredDocuments(project))
  }
  return ids.flat()
}

const previewing = useAction()
const publishing = useAction()
const previewTitle = useTemplateRef('previewTitle')

/** PUT uses the documents as they were last read, and POST reads them again. */
const requestPreview = (method: 'post' | 'put') => previewing.run(async () => {
  const snapshot = JSON.stringify(choices.value)
  const selection = selectionFrom(choices.value, await starredIds())
  if (typeof selection === 'string') throw new Refusal({ code: selection, detail: '' })
  const started = await call(method, '/preview', selection)
  requested.value = { selection: fingerprint(started.selection), choices: snapshot }
  latest.set(started)
  publishing.problem = undefined
})

async function startPreview() {
  await requestPreview('post')
  previewTitle.value?.focus()
}

function refine(change: Partial<Choices>) {
  Object.assign(choices.value, change)
  void requestPreview('put')
}

const typing = ref(false)

/** Why she cannot publish yet. A name that is typed or ticked, and not yet withheld, must not go out. */
const obstacle = computed(() => {
  if (typing.value) return 'share.typing'
  if (ticked.names.length || ticked.documents.length) return 'share.ticking'
  if (props.list.saving || sifting.value || previewing.busy || isRunning(preview.value?.work)) return 'share.updating'
  if (finished.value?.overflow) return 'share.tooLarge'
  return finished.value?.exposure?.names ? undefined : 'share.nothing'
})

const publish = () => publishing.run(async () => {
  emit('published', await call('post', '/publication', { preview: finished.value?.id }))
  requested.value = undefined
})
</script>

<template>
  <div class="dsn-halves">
    <section class="dsn-card dsn-stack">
      <h2>{{ t('share.choose') }}</h2>
      <ChoicesFields v-model="choices" :catalog :earlier-ids="publication.selection?.documentIds ?? []" />
    </section>
    <NeverShareCard :list @typing="typing = $event">
      <!-- The full warning is at the top of the page, which may be out of sight. -->
      <p v-if="publication.covered?.count" class="dsn-wrong">{{ t('never.stillLive') }}</p>
    </NeverShareCard>
  </div>

  <section class="dsn-card dsn-stack">
    <h2 ref="previewTitle" tabindex="-1">{{ t('share.review') }}</h2>
    <ProblemAlert :problem="previewing.problem" />
    <template v-if="preview">
      <LoadState :of="latest" />
      <div v-if="preview.work.remedy === 'names_only'" class="alert alert-warning dsn-alert" role="alert">
        <p>{{ t('share.tooManyDocuments') }}</p>
        <button type="button" class="btn btn-sm btn-action" @click="refine({ namesOnly: true })">{{ t('share.useNamesOnly') }}</button>
      </div>
      <WorkProgress v-else :work="preview.work" />
    </template>

    <template v-if="finished?.id && finished.exposure">
      <FileLayoutFields v-if="finished.file" :layout="finished.file" :model-value="choices.file ?? {}" @update:model-value="refine({ file: $event })" />
      <PreviewSummary :preview="finished" :exposure="finished.exposure" @refine="refine" />
      <PreviewTabs :id="finished.id" :preview="finished" :choices :list @refine="refine" />
      <ProblemAlert :problem="list.problem ?? publishing.problem" />
      <div class="dsn-row dsn-footer gap-3">
        <button v-if="stale" type="button" class="btn btn-action" @click="startPreview">{{ t('share.update') }}</button>
        <button v-else type="button" class="btn btn-action" :aria-disabled="!!obstacle || publishing.busy" @click="obstacle || publish()">
          {{ t('share.publish') }}
        </button>
        <p class="dsn-muted small" aria-live="polite">{{ t(stale ? 'share.stale' : obstacle ?? 'share.publishText') }}</p>
      </div>
    </template>
    <div v-else-if="stale || !isRunning(preview?.work)" class="dsn-row gap-3">
      <button type="button" class="btn btn-action" :aria-disabled="previewing.busy" @click="startPreview">{{ t('share.preview') }}</button>
      <p class="dsn-muted small">{{ t('share.reviewEmpty') }}</p>
    </div>
  </section>
</template>
