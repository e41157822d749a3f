<script setup lang="ts">
import { computed } from 'vue'
import { t } from '../i18n'
import { webAddress } from '../logic/link'

const props = defineProps<{ address?: string, again?: boolean }>()
const url = computed(() => webAddress(props.address))
</script>

<template>
  <div v-if="url" class="alert alert-info dsn-alert" role="status">
    <p>{{ t('join.signInText', { site: url.host }) }} {{ again ? t('notice.sign_in_needed') : '' }}</p>
    <a class="btn btn-action" :href="url.href" target="_blank" rel="noopener noreferrer">{{ t('join.signIn') }}</a>
  </div>
</template>
