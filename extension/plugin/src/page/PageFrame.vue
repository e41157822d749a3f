<script setup lang="ts">
import NetworkApp from '../components/NetworkApp.vue'
import type { Section } from '../host'
import { language, t, type Language } from '../i18n'

defineProps<{ section: Section }>()
const emit = defineEmits<{ language: [Language] }>()

const names: Record<Language, string> = { en: 'English', fr: 'Français', es: 'Español' }
</script>

<template>
  <main class="page">
    <NetworkApp :section />
  </main>
  <footer class="page d-flex justify-content-end pt-0">
    <select
      class="form-select form-select-sm w-auto"
      :aria-label="t('app.language')"
      :value="language()"
      @change="emit('language', ($event.target as HTMLSelectElement).value as Language)"
    >
      <option v-for="(name, code) in names" :key="code" :value="code" :lang="code">{{ name }}</option>
    </select>
  </footer>
</template>
