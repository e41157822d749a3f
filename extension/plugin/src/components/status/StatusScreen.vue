<script setup lang="ts">
import type { Status } from '../../api/types'
import { isRevoked } from '../../state/network'
import NoticeList from '../common/NoticeList.vue'
import ChecksCard from './ChecksCard.vue'
import ConnectionCard from './ConnectionCard.vue'
import IdentityCard from './IdentityCard.vue'
import MembersCard from './MembersCard.vue'
import SettingsCard from './SettingsCard.vue'

defineProps<{ current: Status }>()
</script>

<template>
  <div class="dsn-stack">
    <NoticeList :notices="current.problems" />
    <div class="dsn-halves">
      <div class="dsn-stack">
        <ConnectionCard :current />
        <MembersCard />
        <ChecksCard />
      </div>
      <div class="dsn-stack">
        <SettingsCard v-if="!isRevoked(current)" :answering="current.answering" />
        <IdentityCard :current />
      </div>
    </div>
  </div>
</template>
