<script setup lang="ts">
import type { Status } from '../api/types'
import { t } from '../i18n'
import { sectionIcons } from '../icons'
import LoadState from './common/LoadState.vue'
import NoticeList from './common/NoticeList.vue'
import InvitationForm from './InvitationForm.vue'
import SignInLink from './SignInLink.vue'
import BridgesForm from './status/BridgesForm.vue'
import TorState from './status/TorState.vue'

defineProps<{ current: Status }>()
</script>

<template>
  <div class="dsn-columns">
    <section class="dsn-card dsn-stack">
      <h2>{{ t('join.title') }}</h2>
      <NoticeList :notices="current.problems" />
      <LoadState v-if="current.membership.state === 'joining'" :of="{}" :label="t('join.joining')" />
      <SignInLink :address="current.membership.signInUrl" />
      <TorState v-if="current.tor.state === 'starting' || current.tor.state === 'down'" :tor="current.tor" />
      <BridgesForm />
      <InvitationForm />
    </section>
    <aside class="dsn-note dsn-stack">
      <h2>{{ t('join.about') }}</h2>
      <p v-for="section in (['search', 'share', 'conversations'] as const)" :key="section" class="d-flex gap-3">
        <component :is="sectionIcons[section]" class="flex-shrink-0 mt-1" aria-hidden="true" />
        {{ t(`join.about.${section}`) }}
      </p>
    </aside>
  </div>
</template>
