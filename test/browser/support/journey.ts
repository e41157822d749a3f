import type { Page } from 'playwright-core'
import { afterEach, expect, test } from 'vitest'
import { button, confirm, goTo, inspect, see, type Tab } from './browser'
import { arabicName, markupName, source } from './collections'
import { ask, type Journalist } from './servers'

type Player = Tab & Omit<Journalist, 'page'>

export interface Cast {
  querier: Player
  owner: Player
}

/** What differs between the sidecar's page and the plugin. */
export interface Surface {
  name: string
  cast: () => Cast
  /** What the owner's project is called. */
  project: string
  /** Narrows the owner's project to its three checked documents. */
  narrow(page: Page): Promise<void>
  /** Steps that need the first message to be unread, then open. */
  whileUnread?(page: Page): Promise<void>
  whileReading?(page: Page): Promise<void>
}

const hostileText = 'Shall we compare notes? <img src="/leak" onerror="alert(1)"> <b>bold</b> [link](/leak)'
const arabicText = 'نعم، لديّ وثيقتان عن Saltmarsh!'

const nameField = (page: Page) => page.getByRole('combobox', { name: /^(Person, organization|Another spelling)/ })
const aliasOf = async (player: Player): Promise<string> => (await ask(player, 'GET', '/status')).membership.alias

async function addName(page: Page, name: string) {
  await nameField(page).fill(name)
  await page.keyboard.press('Enter')
}

async function search(page: Page, firstName: string) {
  await button(page, 'Search the network').press('Enter')
  const card = page.getByRole('article', { name: firstName })
  await card.getByText('Replies: 2 of 2').waitFor()
  return card
}

/** Two journalists go from an invitation to a conversation. */
export function meet({ name, cast, project, narrow, whileUnread, whileReading }: Surface) {
  afterEach(async ({ task }) => {
    if (task.result?.state !== 'fail') return
    for (const { name, page, errors } of [cast().querier, cast().owner]) {
      console.log(`The ${name} saw:\n${await page.locator('body').textContent()}`, errors)
    }
  })

  test('join, after a wrong invitation is refused', async () => {
    const { querier, owner } = cast()
    await querier.page.getByLabel('Invitation').fill('not an invitation')
    await button(querier.page, 'Join').click()
    await querier.page.getByRole('alert').getByText(/invitation/).first().waitFor()
    await inspect(querier.page, `${name}-join`)

    for (const { page, invitation } of [querier, owner]) {
      await page.getByLabel('Invitation').fill(`Dear colleague,\n\nHere it is: ${invitation}\n\nBest wishes`)
      await button(page, 'Join').click()
    }
    for (const { page } of [querier, owner]) await see(page, 'No searches yet')
    await inspect(owner.page, `${name}-search-empty`)
    for (const { page } of [querier, owner]) {
      await see(page, 'Save your recovery code now')
      await button(page, 'Show recovery code').click()
      await button(page, 'I have saved it').click()
      await page.getByText('Save your recovery code now').waitFor({ state: 'detached' })
    }
    await goTo(owner.page, 'Conversations')
    await see(owner.page, 'No conversations yet')
    await inspect(owner.page, `${name}-conversations-empty`)
  })

  test('share part of a project, without a source’s name', async () => {
    const { page } = cast().owner
    await goTo(page, 'Share')
    await see(page, 'You are sharing nothing')
    await page.getByLabel(project).check()
    await page.getByLabel('Only those').check()
    await button(page, 'Preview').click()
    await see(page, 'No document fits')
    await narrow(page)
    await button(page, 'Preview').click()
    await see(page, 'This makes 11 names in 3 documents searchable')
    await see(page, 'Without them it would take 2 searches')

    await page.getByLabel('Find a name').fill('img')
    await page.getByRole('cell', { name: markupName }).first().waitFor()
    await page.getByLabel('Find a name').fill('wren')
    await page.getByRole('checkbox', { name: source }).check()
    await goTo(page, 'Search') // The tick outlives a look at another screen.
    await goTo(page, 'Share')
    await button(page, 'Preview').click()
    await see(page, 'First choose what to do with the rows that you ticked')
    expect(await button(page, 'Publish').isEnabled(), 'a ticked name is not yet withheld').toBe(false)
    await button(page, 'Never share 1 ticked name').click()
    await see(page, 'This makes 10 names in 3 documents searchable')
    await page.getByLabel('Place').uncheck()
    expect(await button(page, 'Publish').count()).toBe(0)
    await button(page, 'Update the preview').waitFor()
    await goTo(page, 'Search') // The exclusion outlives a look at another screen.
    await goTo(page, 'Share')
    await button(page, 'Preview').click()
    await see(page, 'This makes 10 names in 3 documents searchable')
    await page.getByRole('cell', { name: 'Yara Thornquist', exact: true }).waitFor()
    expect(await page.getByRole('row').count()).toBe(1 + 10)
    await inspect(page, `${name}-share-preview`)
    await button(page, 'Documents (3)').click()
    await see(page, 'Singled out by')

    await button(page, 'Publish').click()
    await see(page, 'Your names are searchable')
  })

  test('share a whole project', async () => {
    const { page } = cast().querier
    await goTo(page, 'Share')
    await page.getByLabel('port-contracts').check()
    await button(page, 'Preview').click()
    await button(page, 'Publish').click()
    await see(page, 'Your names are searchable')
  })

  test('an excluded name is not found', async () => {
    const { page } = cast().querier
    await goTo(page, 'Search')
    await addName(page, source)
    const card = await search(page, source)
    await card.getByText('No match', { exact: true }).waitFor()
    await confirm(page, 'Delete')
    await see(page, 'No searches yet')
  })

  test('search by keyboard, with a suggestion and a second spelling', async () => {
    const { querier: { page }, owner } = cast()
    await nameField(page).fill('Odile')
    await page.getByRole('option', { name: 'Odile Brandywine' }).waitFor()
    await inspect(page, `${name}-search-suggestions`)
    await page.keyboard.type(' V')
    await page.getByRole('option', { name: 'Odile Brandywine' }).waitFor({ state: 'detached' })
    await page.keyboard.press('ArrowDown')
    await page.keyboard.press('Enter')
    await page.keyboard.press('Shift+Tab') // to the chip's "add another spelling"
    await page.keyboard.press('Enter')
    await page.keyboard.type('Odile Farnhagen\nSaltmarsh Holdings\n')
    await see(page, '3 of 10 used')
    await inspect(page, `${name}-search-chips`)

    // One document for each spelling. The unchecked draft and the other project stay unseen.
    const card = await search(page, 'Odile Varnhagen')
    await card.getByRole('listitem').filter({ hasText: await aliasOf(owner) }).getByText('2 matching documents').waitFor()
    await card.getByText('1 journalist has a partial match').click()
    await card.getByText(/1 document with .Saltmarsh Holdings/).waitFor()
    await inspect(page, `${name}-search`)

    await expect.poll(() => owner.page.locator('.dsn-figures div', { hasText: 'Searches answered' }).locator('dd').innerText()).toBe('2')
    await inspect(owner.page, `${name}-share-live`)
  })

  test('write, after warnings about identity and attached matches', async () => {
    const { querier: { page }, owner } = cast()
    await page.getByRole('button', { name: await aliasOf(owner) }).click()
    await page.getByLabel('Your message').fill('Write to me at someone@example.org')
    await see(page, 'seems to hold contact details')
    expect(await button(page, 'Send').isEnabled()).toBe(false)
    expect(await page.getByLabel('Show them which').isChecked()).toBe(false)
    await page.getByLabel('Show them which').check()
    await see(page, 'they can probably guess the names')
    await inspect(page, `${name}-write`)
    await page.getByLabel('I understand').check()
    expect(await button(page, 'Send').isEnabled()).toBe(true)

    await page.getByLabel('Your message').fill('𠮷'.repeat(4001))
    await see(page, '1 character too many')
    await page.getByLabel('Your message').fill(hostileText)
    await see(page, /Takes about \d/)
    await button(page, 'Send').click()
    await page.getByRole('log').getByText('2 matches attached').waitFor()
  })

  test('the owner reads plain text, sees her own documents and answers', async () => {
    const { querier, owner: { page } } = cast()
    await page.getByRole('navigation', { name: 'Datashare Network' }).getByText('1 unread message').waitFor()
    await expect.poll(() => page.title()).toMatch(/^\(1\) Datashare Network/)
    await whileUnread?.(page)
    await goTo(page, 'News')
    await button(page, 'Turn notifications on').waitFor()
    await inspect(page, `${name}-news`)
    await page.getByRole('button', { name: '1 new message' }).click()
    const log = page.getByRole('log')
    await log.getByText(hostileText, { exact: true }).waitFor()
    expect(await log.locator('.dsn-text *').count()).toBe(0)
    expect((await log.getByRole('listitem').allInnerTexts()).sort()).toEqual([`Loan agreement · ${project}`, `Transfer order · ${project}`])
    expect(await page.content()).not.toContain(await aliasOf(querier))
    await expect.poll(() => page.getByText('1 unread message').count()).toBe(0)
    expect(await page.title()).toMatch(/^Datashare Network/)
    await whileReading?.(page)

    await page.getByLabel('Your message').fill(arabicText)
    await page.keyboard.press('Control+Enter')
    const answer = querier.page.getByRole('log').getByText(arabicText)
    expect(await answer.evaluate(element => getComputedStyle(element).direction)).toBe('rtl')
    await querier.page.getByRole('log').getByText('Delivered').waitFor()
    await inspect(querier.page, `${name}-conversation-querier`)
    await inspect(page, `${name}-conversation-owner`)
  })

  test('label a conversation, and compare safety codes', async () => {
    const { querier, owner } = cast()
    await button(querier.page, 'Rename').click()
    await querier.page.getByLabel('Your own label').fill('Saltmarsh contact')
    await querier.page.keyboard.press('Enter')
    const listed = querier.page.getByRole('list', { name: 'Conversations' }).getByRole('button', { name: 'Saltmarsh contact' })
    expect(await listed.innerText()).toMatch(new RegExp(`From your search for .Odile Varnhagen[^]*${arabicText}`))

    const codes: string[] = []
    for (const { page } of [querier, owner]) {
      await button(page, 'Safety code').click()
      codes.push(await page.getByRole('dialog').getByRole('code').innerText())
      await button(page, 'Done').click()
    }
    expect(codes[0]).toMatch(/^(\d{5} ?){8}$/)
    expect(codes[1]).toBe(codes[0])
  })

  test('show the status', async () => {
    const { page } = cast().owner
    await goTo(page, 'Status')
    await see(page, '2 other journalists are on this network')
    await see(page, /\d [kM]B sent/)
    await button(page, 'Check this computer').click()
    await see(page, 'Your documents · fine')
    await inspect(page, `${name}-status`)
  })

  test('the membership service is not asked before she is told what that shows', async () => {
    const { page, addresses } = cast().owner
    const visits = () => addresses.filter(address => address.endsWith('/refresh')).length
    await button(page, 'Collect extra searches').click()
    await page.getByRole('dialog').getByText(/by name, that you are online now.*guess your pseudonym/).waitFor()
    await button(page, 'Cancel').click()
    expect(visits()).toBe(0)
    await confirm(page, 'Collect extra searches')
    expect(visits()).toBe(1)
  })
}

export function leaveNoTrace({ cast }: Surface) {
  test('no name or message reached an address or the browser’s storage, and nothing else was loaded', async () => {
    for (const { page, addresses, errors, token } of [cast().querier, cast().owner]) {
      const { origin } = new URL(page.url())
      expect(addresses.length).toBeGreaterThan(20)
      expect(addresses.filter(address => !address.startsWith(`${origin}/`) || address === `${origin}/leak`)).toEqual([])
      const stored = await page.evaluate(async () => JSON.stringify([{ ...localStorage }, { ...sessionStorage }, document.cookie, await indexedDB.databases()]))
      const traces = decodeURIComponent(addresses.join(' ')) + stored
      for (const secret of ['Odile', 'Saltmarsh', 'Wren', 'compare', arabicName]) expect(traces.toLowerCase()).not.toContain(secret.toLowerCase())
      expect(addresses.join(' ')).not.toContain(token)
      expect(errors).toEqual([])
    }
  })
}
