<script setup lang="ts">
import { computed, onBeforeUnmount } from 'vue'
import { call } from '../../api/call'
import type { Conversation, Status } from '../../api/types'
import { host } from '../../host'
import { t, tOr } from '../../i18n'
import { moment, some } from '../../i18n/format'
import { sectionIcons } from '../../icons'
import { isRevoked, status, workspace } from '../../state/network'
import { usePolled } from '../../state/polled'
import EmptyState from '../common/EmptyState.vue'
import LoadState from '../common/LoadState.vue'
import PseudonymLabel from '../common/PseudonymLabel.vue'
import UnreadBadge from '../common/UnreadBadge.vue'
import ConversationThread from './ConversationThread.vue'

defineProps<{ current: Status }>()

const conversations = usePolled(async () => (await call('get', '/conversations')).conversations)
const selected = computed(() => conversations.data?.find(({ id }) => id === workspace.conversation))
onBeforeUnmount(() => (workspace.conversation = undefined))

const originOf = ({ about, role }: Conversation) => (about?.length ? t('talk.from', { names: some(about) }) : t(`talk.role.${role}`))

function changed() {
  void conversations.refresh()
  void status.refresh()
}
</script>

<template>
  <div class="dsn-stack">
    <LoadState :of="conversations" />
    <EmptyState v-if="conversations.data?.length === 0" :icon="sectionIcons.conversations" :title="t('talk.none')">
      <p>{{ t('talk.noneText') }}</p>
      <a class="btn dsn-quiet" :href="host.href('search')">{{ t('search.submit') }}</a>
    </EmptyState>
    <div v-else-if="conversations.data" class="dsn-inbox">
      <ul class="dsn-threads" :aria-label="t('section.conversations')">
        <li v-for="conversation in conversations.data" :key="conversation.id">
          <button type="button" :aria-current="conversation === selected" @click="workspace.conversation = conversation.id">
            <span class="d-flex justify-content-between gap-2">
              <PseudonymLabel :alias="conversation.alias" :label="conversation.label" />
              <UnreadBadge :count="conversation.unread" />
            </span>
            <span class="dsn-line small">{{ tOr(`talk.state.${conversation.state}`, originOf(conversation)) }}</span>
            <span v-if="conversation.lastLine?.text" class="dsn-line dsn-muted small">
              {{ conversation.lastLine.from === 'me' ? t('talk.fromMe') : '' }} <bdi>{{ conversation.lastLine.text }}</bdi>
            </span>
            <time class="dsn-muted small" :datetime="conversation.updatedAt">{{ moment(conversation.updatedAt) }}</time>
          </button>
        </li>
      </ul>
      <ConversationThread v-if="selected" :id="selected.id" :key="selected.id" :can-write="!isRevoked(current)" @changed="changed" />
      <EmptyState v-else :icon="sectionIcons.conversations" :title="t('talk.choose')" />
    </div>
  </div>
</template>
