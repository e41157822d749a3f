/** Files travel as base64 in JSON, which is all that Datashare's extension passes on. */
export async function toBase64(file: Blob): Promise<string> {
  const bytes = new Uint8Array(await file.arrayBuffer())
  return btoa(Array.from(bytes, byte => String.fromCharCode(byte)).join(''))
}

export function download({ fileName, contentType, content }: { fileName: string, contentType: string, content: string }) {
  const bytes = Uint8Array.from(atob(content), letter => letter.charCodeAt(0))
  const link = document.createElement('a')
  link.href = URL.createObjectURL(new Blob([bytes], { type: contentType }))
  link.download = fileName
  link.click()
  // Some browsers read the address only once she has chosen where to save.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000)
}
