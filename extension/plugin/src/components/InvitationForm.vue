<script setup lang="ts">
import { ref, useId } from 'vue'
import { call } from '../api/call'
import { t } from '../i18n'
import { useAction } from '../state/action'
import { status } from '../state/network'
import { privateField } from './common/privateField'
import ProblemAlert from './common/ProblemAlert.vue'

const id = useId()
const invitation = ref('')
const action = useAction()

const join = () => action.run(async () => status.set(await call('post', '/join', { invitation: invitation.value.trim() })))
</script>

<template>
  <form class="dsn-stack" @submit.prevent="join">
    <div>
      <label class="form-label fw-bold" :for="id">{{ t('join.invitation') }}</label>
      <textarea :id v-model="invitation" v-bind="privateField" class="form-control" rows="4" required :aria-describedby="`${id}-help`" />
      <p :id="`${id}-help`" class="dsn-muted small mt-1">{{ t('join.help') }}</p>
    </div>
    <ProblemAlert :problem="action.problem" />
    <div><button class="btn btn-action" :aria-disabled="action.busy">{{ t('join.submit') }}</button></div>
  </form>
</template>
