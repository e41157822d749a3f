<script setup lang="ts">
import { computed, watch } from 'vue'
import { host, sections, type Section } from '../host'
import { language, t } from '../i18n'
import { IconNetwork, sectionIcons } from '../icons'
import { checkPublicationOnce, hasJoined, status } from '../state/network'
import ProblemAlert from './common/ProblemAlert.vue'
import UnreadBadge from './common/UnreadBadge.vue'
import ConversationsScreen from './conversations/ConversationsScreen.vue'
import JoinScreen from './JoinScreen.vue'
import ListsScreen from './lists/ListsScreen.vue'
import MembershipBanners from './MembershipBanners.vue'
import NewsScreen from './news/NewsScreen.vue'
import SearchScreen from './search/SearchScreen.vue'
import ShareScreen from './share/ShareScreen.vue'
import StatusScreen from './status/StatusScreen.vue'
import UnavailableScreen from './UnavailableScreen.vue'

defineProps<{ section: Section }>()

const screens = {
  search: SearchScreen,
  lists: ListsScreen,
  conversations: ConversationsScreen,
  news: NewsScreen,
  share: ShareScreen,
  status: StatusScreen
}

// A passing failure leaves the screen in place, with whatever was typed in it.
const blocking = ['signed_out', 'forbidden', 'sidecar_failed']
const current = computed(() => (blocking.includes(status.problem?.code ?? '') ? undefined : status.data))

watch(() => !!current.value && hasJoined(current.value), joined => joined && checkPublicationOnce(), { immediate: true })
</script>

<template>
  <!-- translate="no" keeps a browser from sending names and messages to a translation service. -->
  <div class="dsn dsn-stack" :lang="language()" translate="no">
    <header class="dsn-row justify-content-between">
      <h1><IconNetwork class="dsn-logo" aria-hidden="true" /> {{ t('app.name') }}</h1>
      <!-- Not the pseudonym: it would be in every screenshot. -->
      <bdi v-if="current?.network" class="dsn-muted small">{{ current.network.name }}</bdi>
    </header>

    <UnavailableScreen v-if="!current" />
    <template v-else>
      <nav v-if="hasJoined(current)" class="dsn-tabs" :aria-label="t('app.name')">
        <a v-for="name in sections" :key="name" :href="host.href(name)" :aria-current="name === section ? 'page' : undefined">
          <component :is="sectionIcons[name]" aria-hidden="true" />
          {{ t(`section.${name}`) }}
          <UnreadBadge v-if="name === 'conversations'" :count="current.unread" />
          <UnreadBadge v-if="name === 'news'" news :count="current.news" />
        </a>
      </nav>
      <ProblemAlert :problem="status.problem" :retry="status.refresh" />
      <template v-if="hasJoined(current)">
        <MembershipBanners :current :section />
        <component :is="screens[section]" :current />
      </template>
      <JoinScreen v-else :current />
    </template>
  </div>
</template>
