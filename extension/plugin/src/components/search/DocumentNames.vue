<script setup lang="ts">
import IconPlus from '~icons/ph/plus-bold'
import { call } from '../../api/call'
import { t } from '../../i18n'
import { hasSpelling } from '../../logic/terms'
import { useLookup } from '../../state/action'
import { workspace } from '../../state/network'
import LoadState from '../common/LoadState.vue'

const props = defineProps<{ document: { project: string, id: string, routing: string } }>()
const emit = defineEmits<{ choose: [name: string] }>()

const found = useLookup(() => props.document, document => call('post', '/document-names', document))
</script>

<template>
  <fieldset class="dsn-note">
    <legend>{{ t('search.documentNames') }}</legend>
    <LoadState :of="found" />
    <p v-if="found.data?.names.length === 0">{{ t('search.documentEmpty') }}</p>
    <div class="dsn-row dsn-scroll">
      <button
        v-for="({ name }, index) in found.data?.names"
        :key="index"
        type="button"
        class="btn btn-sm dsn-quiet"
        :aria-disabled="hasSpelling(workspace.terms, name)"
        @click="emit('choose', name)"
      >
        <IconPlus aria-hidden="true" /> <bdi>{{ name }}</bdi>
      </button>
    </div>
  </fieldset>
</template>
