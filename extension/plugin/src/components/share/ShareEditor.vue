<script setup lang="ts">
import { computed, ref, useTemplateRef } from 'vue'
import { call } from '../../api/call'
import { Refusal } from '../../api/refusal'
import type { Catalog, Publication } from '../../api/types'
import { host } from '../../host'
import { t } from '../../i18n'
import { choicesFrom, selectionFrom, withNames } from '../../logic/selection'
import { isRunning } from '../../logic/work'
import { useAction } from '../../state/action'
import { workspace } from '../../state/network'
import { pace, usePolled } from '../../state/polled'
import LoadState from '../common/LoadState.vue'
import ProblemAlert from '../common/ProblemAlert.vue'
import ChoicesFields from './ChoicesFields.vue'
import ExposureText from './ExposureText.vue'
import PreviewLists from './PreviewLists.vue'
import WorkProgress from './WorkProgress.vue'

const props = defineProps<{ catalog: Catalog, publication: Publication, basis: string }>()
const emit = defineEmits<{ published: [Publication] }>()

// A look at another screen must not drop a name that was just excluded.
const kept = workspace.share?.basis === props.basis ? workspace.share.choices : undefined
const choices = ref(kept ?? choicesFrom(props.catalog, props.publication.selection))
workspace.share = { basis: props.basis, choices: choices.value }
const typed = ref('')

// Only a preview of these very choices may be published. Another tab or the command line can replace it.
const requested = ref<{ id?: string, choices: string }>()
const latest = usePolled(() => call('get', '/preview'), data => (isRunning(data?.work) ? pace.quick : pace.slow))
const preview = computed(() => (requested.value && latest.data?.id === requested.value.id ? latest.data : undefined))
const stale = computed(() => typed.value.trim() !== '' || requested.value?.choices !== JSON.stringify(choices.value))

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

const startPreview = () => previewing.run(async () => {
  // A source's name that was typed, and not yet added, must not be published.
  choices.value.neverShare = withNames(choices.value.neverShare, [typed.value])
  typed.value = ''
  const snapshot = JSON.stringify(choices.value)
  const selection = selectionFrom(choices.value, await starredIds())
  if (typeof selection === 'string') throw new Refusal({ code: selection, detail: '' })
  const started = await call('post', '/preview', selection)
  requested.value = { id: started.id, choices: snapshot }
  latest.set(started)
  publishing.problem = undefined
  previewTitle.value?.focus()
})

const publish = (id: string) => publishing.run(async () => {
  emit('published', await call('post', '/publication', { preview: id }))
  requested.value = undefined
})
</script>

<template>
  <div class="dsn-halves">
    <form class="dsn-card dsn-stack" @submit.prevent="startPreview">
      <h2>{{ t('share.choose') }}</h2>
      <ChoicesFields v-model="choices" v-model:typed="typed" :catalog :earlier-ids="publication.selection?.documentIds ?? []" />
      <ProblemAlert :problem="previewing.problem" />
      <div>
        <button class="btn" :class="preview ? 'dsn-quiet' : 'btn-action'" :aria-disabled="previewing.busy">{{ t('share.preview') }}</button>
      </div>
    </form>

    <section class="dsn-card dsn-stack">
      <h2 ref="previewTitle" tabindex="-1">{{ t('share.review') }}</h2>
      <p v-if="!preview" class="dsn-muted">{{ t('share.reviewEmpty') }}</p>
      <template v-else>
        <LoadState :of="latest" />
        <WorkProgress :work="preview.work" />
        <template v-if="preview.id && preview.exposure && preview.work.state === 'done'">
          <p v-if="preview.exposure.names === 0" class="alert alert-warning">{{ t('share.noNames') }}</p>
          <template v-else>
            <p role="status">
              {{ t('share.summary', {
                names: t('count.names', { n: preview.exposure.names }),
                documents: t('count.documents', { n: preview.exposure.documents })
              }) }}
            </p>
            <div class="dsn-note dsn-stack gap-2">
              <h3>{{ t('exposure.title') }}</h3>
              <ExposureText :exposure="preview.exposure" />
            </div>
            <PreviewLists :key="preview.id" v-model="choices.neverShare" />
            <ProblemAlert :problem="publishing.problem" />
            <div class="d-flex gap-3 align-items-center">
              <button type="button" class="btn btn-action" :aria-disabled="publishing.busy" @click="stale ? startPreview() : publish(preview.id)">
                {{ t(stale ? 'share.update' : 'share.publish') }}
              </button>
              <p class="dsn-muted small" aria-live="polite">{{ t(stale ? 'share.stale' : 'share.publishText') }}</p>
            </div>
          </template>
        </template>
      </template>
    </section>
  </div>
</template>
