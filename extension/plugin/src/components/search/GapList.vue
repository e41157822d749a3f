<script setup lang="ts">
import { ref } from 'vue'
import { call } from '../../api/call'
import { t, tOr } from '../../i18n'
import { useLookup } from '../../state/action'
import LoadState from '../common/LoadState.vue'
import PseudonymLabel from '../common/PseudonymLabel.vue'

const props = defineProps<{ search: string }>()

const open = ref(false)
const found = useLookup(open, open => (open ? call('get', '/searches/{id}', props.search) : undefined))
</script>

<template>
  <details @toggle="open = ($event.target as HTMLDetailsElement).open">
    <summary>{{ t('doubt.who') }}</summary>
    <LoadState v-if="open" :of="found" />
    <ul v-if="found.data" class="dsn-list dsn-scroll" tabindex="0" :aria-label="t('doubt.who')">
      <li v-for="gap in found.data.gaps" :key="`${gap.nym}/${gap.reason}`">
        <PseudonymLabel :alias="gap.alias" />
        {{ tOr(`gap.${gap.reason}`, '') }} {{ gap.held ? t('gap.held') : '' }}
      </li>
    </ul>
  </details>
</template>
