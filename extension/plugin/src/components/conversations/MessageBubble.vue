<script setup lang="ts">
import type { Message } from '../../api/types'
import { t, tOr } from '../../i18n'
import { duration, moment } from '../../i18n/format'
import DocumentLink from '../common/DocumentLink.vue'

defineProps<{ message: Message, peer: string }>()
</script>

<template>
  <div class="dsn-message" :class="{ 'dsn-mine': message.from === 'me' }">
    <span class="visually-hidden">{{ message.from === 'me' ? t('talk.me') : peer }}</span>
    <!-- Plain text only: an address in it is never made a link. -->
    <p v-if="message.text" class="dsn-text" dir="auto">{{ message.text }}</p>
    <div v-if="message.attached || message.closes" class="dsn-attached small">
      <p v-if="message.closes">{{ t('talk.closes') }}</p>
      <template v-if="message.attached">
        <p>{{ t(message.from === 'me' ? 'talk.attached' : 'talk.matched', { n: message.attached }) }}</p>
        <ul v-if="message.documents?.length">
          <li v-for="document in message.documents" :key="`${document.project}/${document.id}`"><DocumentLink :document /></li>
        </ul>
        <p v-else-if="message.from === 'peer'">{{ t('talk.notFound') }}</p>
      </template>
    </div>
    <p class="dsn-muted small">
      <time :datetime="message.at">{{ moment(message.at) }}</time>
      <span v-if="message.from === 'me'" :class="{ 'dsn-wrong': message.state === 'failed' }">
        · {{ message.state === 'waiting' && message.expectedSeconds
          ? t('message.expected', { time: duration(message.expectedSeconds) })
          : tOr(`message.${message.state}`, message.state) }}
      </span>
    </p>
  </div>
</template>
