import type { Browser, Page } from 'playwright-core'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { button, chooseFile, goTo, inspect, launch, newTab, paste, see } from './support/browser'
import { documentOf, person, range } from './support/leak'
import { ask, Servers, type Journalist } from './support/servers'

const servers = new Servers()
let browser: Browser
let page: Page
let errors: string[]
let journalists: Record<'querier' | 'owner', Journalist>

// 100,000 names: 99,988 people in two documents each, one company in all, and eleven in one document.
const documents = range(1000).flatMap((n) => {
  const people = range(100, n * 100).filter(number => number >= 12).map(person)
  return ['a', 'b'].map(copy => documentOf(`${n}${copy}`, people, ['Saltmarsh Holdings']))
})
const spellings = ['Tess Harrow', 'TessHarrow', 'Ms Tess Harrow']
const others = ['Harrow', 'Алексей Воронцов', 'Ilka Dravenik', 'Osric Pellam', 'Nuno Quelhas', 'Yara Thornquist', 'Pim Castellane']
const secrets = [documentOf('notes', [...spellings, ...others, 'she']), documentOf('diary', ['Tobias Merriwick'])]

const rows = () => page.getByRole('region', { name: 'Names' }).locator('tbody tr')
const names = () => rows().locator('bdi').allInnerTexts()
const makes = (count: string) => see(page, `This makes ${count} names`)

beforeAll(async () => {
  browser = await launch()
  journalists = await servers.startDemo(
    '--unjoined', servers.collection('owner', [...documents, ...secrets]),
    '--journalist', servers.collection('querier', [documentOf('own', ['Odile Varnhagen'])])
  )
  await ask(journalists.owner, 'POST', '/join', { invitation: journalists.owner.invitation })
  ;({ page, errors } = await newTab(browser))
  await page.goto(journalists.owner.page)
})

afterAll(async () => {
  await browser?.close()
  await servers.stop()
})

test('a preview of 100,000 names shows the rarest first, a page at a time', async () => {
  await goTo(page, 'Share')
  await page.getByLabel('leak').check()
  await page.getByLabel('Let similar spellings').uncheck()
  await button(page, 'Preview').click()
  await makes('100,000')
  await see(page, '1–100 of 100,000')
  expect((await names()).slice(0, 11)).toEqual(expect.arrayContaining(['Tess Harrow', 'Tobias Merriwick']))
  expect(await rows().count()).toBe(100)

  await page.getByLabel('Page number').fill('1000')
  await page.keyboard.press('Enter')
  await expect.poll(async () => (await names()).at(-1)).toBe('Saltmarsh Holdings')
  await button(page, 'Documents').click()
  await expect.poll(async () => (await names())[0]).toBe('Saltmarsh Holdings')
  await page.getByLabel('Kind', { exact: true }).selectOption('Organization')
  await expect.poll(names).toEqual(['Saltmarsh Holdings'])
  await page.getByLabel('Kind', { exact: true }).selectOption('any')
  await page.getByLabel('Found in', { exact: true }).selectOption('1 document only')
  await expect.poll(() => rows().count()).toBe(11)
})

test('a pasted table withholds each spelling, warns of a typo and offers the surname', async () => {
  await paste(page.getByRole('combobox', { name: 'Names never to share' }), '1. Tess Harrow\tmy source\n2. Xavier Quintrell\t')
  await makes('99,997')
  await button(page, 'Check them').click()
  await page.getByRole('row', { name: 'Xavier Quintrell' }).getByText('Nothing. Check its spelling').waitFor()
  const removed = await page.getByRole('row', { name: 'my source' }).innerText()
  for (const spelling of spellings) expect(removed).toContain(spelling)
  await inspect(page, 'leak-never-share')
  await button(page, /^Never share .Harrow/).click()
  await makes('99,996')
})

test('a file in an old code page shows its guess', async () => {
  const windows1251 = [...'Алексей Воронцов\r\n'].map(letter => letter.charCodeAt(0) - (letter >= 'А' ? 0x350 : 0))
  await chooseFile(page, 'sources.csv', Buffer.from(windows1251))
  await page.getByLabel('It should read').selectOption('windows-1251')
  await page.getByRole('list', { name: 'Your never-share list' }).getByText('Алексей Воронцов').waitFor()
  await makes('99,995')
})

test('tick many names, leave out a document, and see why each name went', async () => {
  await page.getByRole('button', { name: /^Names \(/ }).click()
  await expect.poll(() => rows().count()).toBe(6)
  await button(page, 'Name').click()
  await expect.poll(async () => (await names())[0]).toBe('Ilka Dravenik')
  await page.getByRole('checkbox', { name: 'Ilka Dravenik' }).click()
  await page.getByRole('checkbox', { name: 'Osric Pellam' }).click({ modifiers: ['Shift'] })
  await button(page, 'Never share 3 ticked names').waitFor()
  await inspect(page, 'leak-names')
  await button(page, 'Leave out just these spellings').click()
  await makes('99,992')

  await page.getByRole('button', { name: /^Documents \(/ }).click()
  await page.getByLabel('Find a document').fill('diary')
  await page.getByRole('checkbox', { name: 'Letter diary' }).check()
  await button(page, 'Leave out 1 ticked document').click()
  await makes('99,991')

  await page.getByRole('button', { name: /^Names left out/ }).click()
  await see(page, '5 names · Covered by your never-share list')
  await see(page, '3 names · Left out by you')
  await see(page, '1 name · Words such as')
})

test('share names only, without the rare ones: a querier finds what was kept and nothing else', async () => {
  await button(page, 'Share names only').click()
  await see(page, 'searchable, as names only')
  await page.getByRole('button', { name: /^Names \(/ }).click()
  // What she is typing outlasts the table's being drawn again.
  await page.getByLabel('Kind', { exact: true }).selectOption('Organization')
  await page.getByLabel('Found in', { exact: true }).selectOption('any')
  await page.getByLabel('Leave out names found in fewer').fill('2')
  await expect.poll(names).toEqual(['Saltmarsh Holdings'])
  await page.keyboard.press('Enter')
  await makes('99,989')
  await button(page, 'Publish').click()
  await see(page, 'Your names are searchable')

  const { page: querier } = await newTab(browser)
  await querier.goto(journalists.querier.page)
  await paste(querier.getByRole('combobox', { name: 'Person' }), ['Saltmarsh Holdings', person(99_999), 'Tess Harrow', 'Pim Castellane'].join('\n'))
  await button(querier, 'Search the network').click()
  await see(querier, /Holds .Saltmarsh Holdings., in 100 or more documents/)
  await see(querier, 'you cannot tell whether they appear together')
  await see(querier, '1 journalist answered for exact spellings only')
  expect(await querier.locator('[data-found]').allInnerTexts()).toEqual(['Saltmarsh Holdings', person(99_999)])
  await inspect(querier, 'leak-found')
  expect(errors).toEqual([])
})
