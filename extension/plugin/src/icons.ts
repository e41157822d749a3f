import type { Component } from 'vue'
import IconChats from '~icons/ph/chats-circle'
import IconPulse from '~icons/ph/pulse'
import IconSearch from '~icons/ph/magnifying-glass'
import IconShare from '~icons/ph/files'
import type { Section } from './host'

export { default as IconNetwork } from '~icons/ph/share-network'

export const sectionIcons: Record<Section, Component> = {
  search: IconSearch,
  conversations: IconChats,
  share: IconShare,
  status: IconPulse
}
