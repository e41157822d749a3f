import './bootstrap.scss'
import '../styles/network.css'
import { createApp, h, ref, watchEffect } from 'vue'
import { sections, type Section } from '../host'
import { languageOf, type Language } from '../i18n'
import { connect, status } from '../state/network'
import { countNewsInTitle } from '../state/news'
import PageFrame from './PageFrame.vue'
import { hasToken, redeemAddress, send } from './session'
import { admitOtherTabs, askOtherTabs } from './tabs'

const otherTabWaitMs = 700
const languageKey = 'datashare-network-language'
const preferred = [sessionStorage.getItem(languageKey) ?? '', ...navigator.languages]
const language = ref<Language>(preferred.map(languageOf).find(Boolean) ?? 'en')

const href = (section: Section) => `#/${section}`
const sectionInAddress = () => sections.find(section => location.hash === href(section)) ?? 'search'

function followSystemTheme() {
  const dark = matchMedia('(prefers-color-scheme: dark)')
  const apply = () => document.documentElement.setAttribute('data-bs-theme', dark.matches ? 'dark' : 'light')
  dark.addEventListener('change', apply)
  apply()
}

function chooseLanguage(chosen: Language) {
  language.value = chosen
  sessionStorage.setItem(languageKey, chosen)
}

async function main() {
  followSystemTheme()
  watchEffect(() => (document.documentElement.lang = language.value))
  await redeemAddress()
  const admitted = hasToken() ? Promise.resolve() : askOtherTabs()
  await Promise.race([admitted, new Promise(resolve => setTimeout(resolve, otherTabWaitMs))])
  connect({ kind: 'page', send, locale: () => language.value, href, open: section => location.assign(href(section)) })
  // A tab in the background can be slow to answer.
  void admitted.then(status.refresh)
  admitOtherTabs()
  countNewsInTitle()

  const section = ref(sectionInAddress())
  addEventListener('hashchange', async () => {
    if (await redeemAddress()) void status.refresh()
    section.value = sectionInAddress()
  })
  createApp(() => h(PageFrame, { section: section.value, onLanguage: chooseLanguage })).mount('#app')
}

void main()
