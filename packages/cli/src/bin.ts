#!/usr/bin/env node
import { realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

/**
 * Finds the bin of the project's own Joinery, if that is another copy. The project's models work only with that copy.
 */
function projectBin(): string | undefined {
  try {
    const require = createRequire(join(process.cwd(), 'package.json'))
    const bin = realpathSync(
      join(dirname(require.resolve('joinery/package.json')), require('joinery/package.json').bin.joinery),
    )
    return bin === realpathSync(fileURLToPath(import.meta.url)) ? undefined : bin
  } catch {
    return undefined
  }
}

const other = projectBin()
if (other) createRequire(other)(other)
else void import('./process.ts').then(({ runAsProcess }) => runAsProcess())
