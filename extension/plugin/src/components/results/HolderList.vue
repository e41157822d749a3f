<script setup lang="ts" generic="Item extends Holder">
import { ref } from 'vue'
import { isolate, t } from '../../i18n'
import type { Holder } from '../../logic/results'
import { show } from '../../state/network'
import PseudonymLabel from '../common/PseudonymLabel.vue'

defineProps<{ holders: Item[], isNew: (holder: Item) => boolean, quiet?: boolean }>()
const emit = defineEmits<{ write: [Item] }>()

const step = 20
const shown = ref(3)
</script>

<template>
  <div>
    <ul class="dsn-list dsn-holders">
      <li v-for="holder in holders.slice(0, shown)" :key="holder.nym">
        <div class="dsn-holder">
          <PseudonymLabel :alias="holder.alias" />
          <slot :holder />
          <span v-if="isNew(holder)" class="dsn-badge">{{ t('news.new') }}</span>
          <span v-if="holder.outdated" class="dsn-muted small">{{ t('gap.outdated') }}</span>
        </div>
        <button v-if="holder.conversation" type="button" class="btn btn-sm dsn-quiet" @click="show({ conversation: holder.conversation })">
          {{ t('search.openConversation') }}
        </button>
        <button
          v-else-if="holder.canWrite"
          type="button"
          class="btn btn-sm"
          :class="quiet ? 'dsn-quiet' : 'btn-action'"
          :aria-label="t('search.writeTo', { name: isolate(holder.alias) })"
          @click="emit('write', holder)"
        >
          {{ t('search.write') }}
        </button>
        <span v-else class="dsn-muted small">{{ t('search.cannotWrite') }}</span>
      </li>
    </ul>
    <button v-if="holders.length > shown" type="button" class="dsn-link small" @click="shown += step">
      {{ t('search.moreHolders', { n: holders.length - shown }) }}
    </button>
  </div>
</template>
