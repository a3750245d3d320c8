import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { repositoryRoot } from '../../testkit/src/index.ts'

const read = (path: string) => readFileSync(join(repositoryRoot, path), 'utf8')

it('has a lockfile that works with any registry', () => {
  expect(read('pnpm-lock.yaml')).not.toMatch(/tarball:|resolution:.*https?:/)
})

it.each(['database', 'schema', 'model', 'cli'])('ships with the dependencies of the %s package', (name) => {
  const { dependencies, optionalDependencies, peerDependencies } = JSON.parse(read('package.json'))
  const needed = Object.entries(JSON.parse(read(`packages/${name}/package.json`)).dependencies)
  const outside = Object.fromEntries(needed.filter(([dependency]) => !dependency.startsWith('@joinery/')))
  expect({ ...dependencies, ...optionalDependencies, ...peerDependencies }).toMatchObject(outside)
})
