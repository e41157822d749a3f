import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { bystanderCollection, ownerCollection, querierCollection } from './collections'

export interface Journalist {
  name: string
  url: string
  token: string
  page: string
  invitation: string
}

export function fromSuite(variable: string): string {
  const value = process.env[variable]
  if (!value) throw new Error(`${variable} is not set: run these tests with "scripts/test browser"`)
  return value
}

export async function ask({ url, token }: Pick<Journalist, 'url' | 'token'>, method: string, path: string, body?: object) {
  const headers = { 'Authorization': `Bearer ${token}`, ...body && { 'Content-Type': 'application/json' } }
  return (await fetch(`${url}/api/v1${path}`, { method, headers, body: JSON.stringify(body) })).json()
}

/** The processes of one test file, and their folder. */
export class Servers {
  readonly folder = mkdtempSync(join(tmpdir(), 'datashare-network-browser-'))
  private readonly stops: (() => Promise<unknown>)[] = []

  /** Starts a program and returns the first line that it prints to match. */
  async start(command: string, args: string[], ready: RegExp): Promise<string> {
    const child = spawn(command, args)
    const closed = once(child, 'close')
    this.stops.push(() => (child.kill(), closed))
    let log = ''
    child.stderr.on('data', chunk => (log += chunk))
    for await (const line of createInterface(child.stdout)) {
      if (!ready.test(line)) continue
      child.stdout.resume()
      return line
    }
    await closed
    throw new Error(`${command} ended before it was ready:\n${log}`)
  }

  /** Writes a journalist's documents, and returns the demo's argument for them. */
  collection(name: string, documents: object[]) {
    const file = join(this.folder, `${name}.jsonl`)
    writeFileSync(file, documents.map(document => JSON.stringify(document)).join('\n'))
    return `${name}=${file}`
  }

  /** A real hub and issuer, two journalists who have not joined yet, and one who has. */
  startNetwork() {
    return this.startDemo(
      '--unjoined', this.collection('querier', querierCollection),
      '--unjoined', this.collection('owner', ownerCollection),
      '--journalist', this.collection('bystander', bystanderCollection)
    )
  }

  async startDemo(...members: string[]): Promise<Record<'querier' | 'owner', Journalist>> {
    const program = join(fromSuite('INSTALLATION'), 'datashare-network')
    const line = await this.start(program, ['demo', '--json', '--data-dir', join(this.folder, 'demo'), ...members], /^\{/)
    const { journalists } = JSON.parse(line) as { journalists: Journalist[] }
    return Object.fromEntries(journalists.map(journalist => [journalist.name, journalist])) as Record<'querier' | 'owner', Journalist>
  }

  addDocument(journalist: string, document: object) {
    appendFileSync(join(this.folder, `${journalist}.jsonl`), `\n${JSON.stringify(document)}`)
  }

  async stop() {
    await Promise.all(this.stops.splice(0).map(stop => stop()))
    rmSync(this.folder, { recursive: true, force: true })
  }
}
