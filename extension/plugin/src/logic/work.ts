import type { Work } from '../api/types'

export function isRunning(work?: Work) {
  return work?.state === 'reading' || work?.state === 'encoding'
}
