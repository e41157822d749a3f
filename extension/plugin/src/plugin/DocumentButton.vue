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
  <button type="button" class="btn btn-sm dsn-quiet flex-shrink-0" @click="open">
    <IconNetwork aria-hidden="true" /> {{ t('search.fromDocument') }}
  </button>
</template>
