<script setup lang="ts">
import { computed, onBeforeUnmount, ref, shallowRef, useId, watchEffect } from 'vue'
import IconX from '~icons/ph/x-bold'
import { nameFile } from '../../api/nameFile'
import type { Decoding } from '../../api/types'
import { isolate, t } from '../../i18n'
import { some } from '../../i18n/format'
import { plain } from '../../logic/table'
import type { NeverShare } from '../../state/neverShare'
import EncodingChoice from '../common/EncodingChoice.vue'
import FileButton from '../common/FileButton.vue'
import FilterField from '../common/FilterField.vue'
import LoadState from '../common/LoadState.vue'
import ProblemAlert from '../common/ProblemAlert.vue'
import NameField from '../search/NameField.vue'

const { list } = defineProps<{ list: NeverShare }>()
const emit = defineEmits<{ typing: [boolean] }>()

const id = useId()
const typed = ref('')
watchEffect(() => emit('typing', typed.value.trim() !== ''))

async function addTyped(text = typed.value) {
  if (!text.trim()) return
  typed.value = ''
  const saved = await list.change(() => ({ add: [text] }))
  if (!saved) typed.value ||= text
}

// A source's name must not be lost for want of pressing Enter. Looking at another window is not leaving.
function leave(event: FocusEvent) {
  const stays = (event.currentTarget as Element).contains(event.relatedTarget as Node)
  if (!stays && document.hasFocus()) void addTyped()
}
onBeforeUnmount(addTyped)

const imported = shallowRef<{ source: File | string, added: string[], skipped: number, encoding?: string, encodings?: Decoding[] }>()

async function addAll(source: File | string, encoding?: string) {
  const before = encoding ? imported.value : undefined
  const saved = await list.change(async () => ({ file: { ...await nameFile(source), options: { encoding } }, remove: before?.added }))
  imported.value = saved && {
    source,
    added: saved.added ?? [],
    skipped: saved.skipped ?? 0,
    encoding: saved.file?.encoding,
    encodings: before?.encodings ?? saved.file?.encodings
  }
}

const mostShown = 100
const filter = ref('')
const entries = computed(() => list.stored.data?.entries ?? [])
const fitting = computed(() => entries.value.filter(entry => plain(entry.text).includes(plain(filter.value))).reverse())
</script>

<template>
  <section class="dsn-card dsn-stack gap-2">
    <h2><label :for="id">{{ t('never.title') }}</label></h2>
    <p :id="`${id}-help`" class="dsn-muted small">{{ t('never.help') }}</p>
    <NameField :id v-model="typed" :described-by="`${id}-help`" @add="addTyped" @paste="addAll" @focusout="leave" />
    <div class="dsn-row">
      <FileButton @choose="addAll" />
      <p class="dsn-muted small" role="status">{{ list.stored.data ? t('never.saved', { n: entries.length }) : '' }}</p>
    </div>
    <LoadState :of="list.stored" />
    <ProblemAlert :problem="list.problem" />
    <slot />
    <template v-if="imported">
      <p v-if="imported.skipped" class="alert alert-warning">{{ t('never.skipped', { n: imported.skipped }) }}</p>
      <EncodingChoice
        v-if="imported.encodings?.length"
        :encodings="imported.encodings"
        :model-value="imported.encoding"
        @update:model-value="addAll(imported.source, $event)"
      />
    </template>

    <FilterField v-if="entries.length > mostShown || filter" v-model="filter" :label="t('common.filter')" />
    <ul v-if="fitting.length" class="dsn-chips dsn-scroll" :aria-label="t('never.entries')">
      <li v-for="entry in fitting.slice(0, mostShown)" :key="entry.id" class="dsn-chip" :title="t('never.readAs', { names: some(entry.names) })">
        <bdi>{{ entry.text.replaceAll('\t', ' · ') }}</bdi>
        <button type="button" :aria-label="t('common.remove', { name: isolate(entry.text) })" @click="list.change(() => ({ remove: [entry.id] }))">
          <IconX aria-hidden="true" />
        </button>
      </li>
      <li v-if="fitting.length > mostShown" class="dsn-muted small">{{ t('preview.andMore', { n: fitting.length - mostShown }) }}</li>
    </ul>
  </section>
</template>
