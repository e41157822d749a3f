import { toBase64 } from '../logic/files'
import { call } from './call'
import type { NameFile } from './types'

// In base64 this stays under the megabyte past which Datashare would write a request to disk.
const pieceBytes = 700 * 1024

/** Makes a file or a pasted text ready for a request. A large one goes ahead in pieces. */
export async function nameFile(source: File | string): Promise<NameFile> {
  const blob = new Blob([source])
  if (typeof source === 'string' && blob.size < pieceBytes / 2) return { text: source }
  if (blob.size <= pieceBytes) return { content: await toBase64(blob) }
  let id: string | undefined
  for (let start = 0; start < blob.size; start += pieceBytes) {
    const content = await toBase64(blob.slice(start, start + pieceBytes))
    id = (await call('post', '/uploads', { id, content })).id
  }
  return { upload: id }
}
