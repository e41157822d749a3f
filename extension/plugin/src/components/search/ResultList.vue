<script setup lang="ts">
import { ref } from 'vue'
import type { Result } from '../../api/types'
import { isolate, t } from '../../i18n'
import PseudonymLabel from '../common/PseudonymLabel.vue'

/** With names, each result is counted name by name. */
defineProps<{ results: Result[], names?: string[][], canWrite: boolean }>()
const emit = defineEmits<{ write: [Result] }>()

const step = 10
const shown = ref(step)
</script>

<template>
  <div>
    <ul class="dsn-list">
      <li v-for="result in results.slice(0, shown)" :key="result.nym">
        <div>
          <PseudonymLabel :alias="result.alias" />
          <p v-if="!names">{{ t('search.documents', { n: result.documents }) }}</p>
          <template v-for="(count, index) in names ? result.perName : []" :key="index">
            <p v-if="count" class="small">{{ t('search.documentsWith', { n: count, name: isolate(names?.[index]?.[0] ?? '') }) }}</p>
          </template>
        </div>
        <button v-if="result.conversation" type="button" class="btn btn-sm dsn-quiet" @click="emit('write', result)">
          {{ t('search.openConversation') }}
        </button>
        <button
          v-else-if="canWrite"
          type="button"
          class="btn btn-sm"
          :class="names ? 'dsn-quiet' : 'btn-action'"
          :aria-label="t('search.writeTo', { name: isolate(result.alias) })"
          @click="emit('write', result)"
        >
          {{ t('search.write') }}
        </button>
      </li>
    </ul>
    <button v-if="results.length > shown" type="button" class="btn btn-sm dsn-quiet mt-2" @click="shown += step">{{ t('common.more') }}</button>
  </div>
</template>
