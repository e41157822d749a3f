<script setup lang="ts">
import { computed } from 'vue'
import { t } from '../../i18n'
import { pageSize } from '../../logic/table'
import NumberField from './NumberField.vue'

const props = defineProps<{ total: number }>()
const offset = defineModel<number>({ required: true })

const page = computed(() => offset.value / pageSize + 1)
const pages = computed(() => Math.ceil(props.total / pageSize))

function turnTo(wanted: number) {
  offset.value = (Math.min(Math.max(wanted, 1), pages.value) - 1) * pageSize
}
</script>

<template>
  <div class="dsn-row justify-content-end">
    <span class="dsn-muted small" role="status">
      {{ t('table.range', { from: offset + 1, to: Math.min(offset + pageSize, total), total }) }}
    </span>
    <button type="button" class="btn btn-sm dsn-quiet" :aria-disabled="page === 1" @click="turnTo(page - 1)">
      {{ t('table.previous') }}
    </button>
    <NumberField :max="pages" :value="page" :aria-label="t('table.page')" :title="t('table.page')" @choose="turnTo" />
    <button type="button" class="btn btn-sm dsn-quiet" :aria-disabled="page === pages" @click="turnTo(page + 1)">
      {{ t('table.next') }}
    </button>
  </div>
</template>
