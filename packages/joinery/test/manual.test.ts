import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { repositoryRoot } from '../../testkit/src/index.ts'

const read = (path: string) => readFileSync(join(repositoryRoot, path), 'utf8')

it('lists each page of the manual in llms.txt, once, under its own title', () => {
  const pages = readdirSync(join(repositoryRoot, 'docs')).filter((name) => name.endsWith('.md'))
  const expected = ['README.md', ...pages.map((name) => `docs/${name}`)].map(
    (path) => `[${/^# (.*)/.exec(read(path))?.[1]}](${path})`,
  )
  const listed = [...read('llms.txt').matchAll(/^- (.*?\)): \S/gm)].map(([, link]) => link)
  expect(listed.sort()).toEqual(expected.sort())
})
