<script setup lang="ts">
import { host } from '../host'
import { t } from '../i18n'
import { IconNetwork } from '../icons'
import { workspace } from '../state/network'

const props = defineProps<{ document: { index: string, id: string, routing: string } }>()

function open() {
  const { index, id, routing } = props.document
  workspace.document = { project: index, id, routing }
  host.open('search')
}
</script>

<template>
  <!-- An icon, like Datashare's own actions: the title's row does not wrap, and words would squeeze the title. -->
  <button
    type="button"
    class="btn btn-sm dsn-quiet flex-shrink-0"
    :title="t('search.fromDocument')"
    :aria-label="t('search.fromDocument')"
    @click="open"
  >
    <IconNetwork aria-hidden="true" />
  </button>
</template>
