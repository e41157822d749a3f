<script setup lang="ts">
import type { Component } from 'vue'
import UnreadBadge from '../components/common/UnreadBadge.vue'
import { host, sections } from '../host'
import { t } from '../i18n'
import { IconNetwork, sectionIcons } from '../icons'
import { status } from '../state/network'
import { routeTo } from './host'

defineOptions({ inheritAttrs: false })
defineProps<{ compact?: boolean, hostSection: Component | null, hostEntry: Component | null }>()
</script>

<template>
  <div class="dsn-sidebar">
    <component
      :is="hostSection"
      v-if="hostSection && hostEntry"
      :title="t('app.short')"
      :icon="IconNetwork"
      :to="routeTo(status.data?.news ? 'news' : 'search')"
      :compact
    >
      <component :is="hostEntry" v-for="section in sections" :key="section" :icon="sectionIcons[section]" :to="routeTo(section)">
        {{ t(`section.${section}`) }}
        <UnreadBadge v-if="section === 'conversations'" :count="status.data?.unread" />
        <UnreadBadge v-if="section === 'news'" news :count="status.data?.news" />
      </component>
    </component>
    <!-- A later Datashare may have renamed its components. -->
    <a v-else class="btn" :href="host.href('search')">{{ t('app.short') }}</a>
    <UnreadBadge v-if="compact || !hostSection || !hostEntry" class="dsn-sidebar-corner" news :count="status.data?.news" />
  </div>
</template>
