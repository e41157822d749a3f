<script setup lang="ts">
import { computed, ref, shallowRef, useId, watch } from 'vue'
import { call } from '../../api/call'
import { nameFile } from '../../api/nameFile'
import type { FileOptions } from '../../api/types'
import { isolate, t } from '../../i18n'
import { some } from '../../i18n/format'
import { useLookup } from '../../state/action'
import FileButton from '../common/FileButton.vue'
import FileLayoutFields from '../common/FileLayoutFields.vue'
import LoadState from '../common/LoadState.vue'
import { privateField } from '../common/privateField'

/** Takes names from a file or a pasted text. While it is reading, it has none. */
const props = defineProps<{ pasted?: string }>()
const emit = defineEmits<{ read: [names: string[], fileName?: string] }>()

const id = useId()
const text = ref(props.pasted ?? '')
const file = shallowRef<File>()
const options = shallowRef<FileOptions>({})
const source = computed(() => file.value ?? (text.value.trim() ? text.value : undefined))
watch(source, () => (options.value = {}), { flush: 'sync' })
watch([source, options], () => emit('read', []))

const read = useLookup(
  () => ({ source: source.value, options: options.value }),
  async ({ source, options }) => source && call('post', '/name-files', { ...await nameFile(source), options })
)
watch(() => read.data, list => emit('read', list ? list.names : [], file.value?.name))
</script>

<template>
  <div v-if="file" class="dsn-row">
    <bdi class="fw-bold">{{ file.name }}</bdi>
    <button type="button" class="btn btn-sm dsn-quiet" :aria-label="t('common.remove', { name: isolate(file.name) })" @click="file = undefined">
      {{ t('file.remove') }}
    </button>
  </div>
  <div v-else class="dsn-stack gap-2">
    <div class="dsn-row">
      <FileButton @choose="file = $event" />
      <label :for="id">{{ t('file.paste') }}</label>
    </div>
    <textarea :id v-model="text" v-bind="privateField" class="form-control" rows="4" />
  </div>
  <template v-if="source">
    <LoadState :of="read" />
    <template v-if="read.data">
      <FileLayoutFields v-model="options" :layout="read.data" />
      <p role="status">
        {{ read.data.names.length ? t('file.read', { n: read.data.names.length, names: some(read.data.names) }) : t('file.empty') }}
      </p>
      <p v-if="read.data.duplicates" class="small">{{ t('file.duplicates', { n: read.data.duplicates }) }}</p>
    </template>
  </template>
</template>
