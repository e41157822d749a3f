// Two real OpenID Connect providers on loopback, with fictional accounts and the same signing key.
// Prints their addresses as one line of JSON, and stops when its input closes.
import { generateKeyPairSync, randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import Provider, { type ClientMetadata, type JWK } from 'oidc-provider'

const accounts: Record<string, Record<string, unknown>> = {
  ana: { email: 'ana@example.org', groups: ['staff', 'investigations'] },
  namesake: { email: 'ana@example.org', groups: ['investigations'] },
  hostile: { email: '\u001b[2J@example.org', groups: ['investigations'] },
  outsider: { email: 'outsider@example.org', groups: ['staff', 'investigations-alumni'] },
  groupless: { email: 'groupless@example.org' },
  // As Entra describes someone in more than 200 groups.
  crowded: { _claim_names: { groups: 'src1' }, _claim_sources: { src1: { endpoint: 'https://groups.invalid' } } }
}

// A native client may use any port on loopback (RFC 8252, section 7.3).
const native = { application_type: 'native', redirect_uris: ['http://127.0.0.1/sign-in/callback'] } satisfies Partial<ClientMetadata>
const clients: ClientMetadata[] = [
  { ...native, client_id: 'network', client_secret: 'fictional secret' },
  { ...native, client_id: 'another-application', client_secret: 'fictional secret' },
  { ...native, client_id: 'public', token_endpoint_auth_method: 'none' }
]

const key = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' }) as JWK
const hour = 3600

async function start(groupsInIdToken: boolean): Promise<string> {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  const provider = new Provider(address, {
    clients,
    jwks: { keys: [key] },
    cookies: { keys: [randomUUID()] },
    claims: { openid: ['sub'], email: ['email'], groups: ['groups'] },
    conformIdTokenClaims: !groupsInIdToken,
    pkce: { required: () => true },
    ttl: { AccessToken: hour, Grant: hour, IdToken: hour, Interaction: hour, Session: hour },
    findAccount: (_context, id) => ({ accountId: id, claims: () => ({ sub: id, ...accounts[id] }) })
  })
  server.on('request', provider.callback())
  return address
}

console.log(JSON.stringify({ groupsInIdToken: await start(true), groupsInUserInfo: await start(false) }))
process.stdin.on('end', () => process.exit()).resume()
