import { existsSync, readFileSync } from 'node:fs'
import { ConfigurationError } from '@joinery/database'
import { labelOf, normalizeVersion, readMigrationEntries, type Structure, sourcesToBuild } from '@joinery/schema'
import { displayPath, type FileChange } from '../project/files.ts'
import { migrationsOf } from '../project/migrations.ts'
import type { Project } from '../project/project.ts'

// What `generate migration --from schema` needs of `db/schema.ts` besides its commands: its list of versions,
// and what it leaves out.

export function requireSchemaFile({ schemaFile }: Project): void {
  if (existsSync(schemaFile)) return
  throw new ConfigurationError(
    `There is no ${displayPath(schemaFile)}. Write it with \`joinery schema dump\`, edit it, and run this again.`,
  )
}

/** The file must stand for exactly the project's migrations. Otherwise the difference would undo or repeat some. */
export async function refuseStaleVersions(project: Project, versions: readonly string[]): Promise<void> {
  const entries = await readMigrationEntries(await migrationsOf(project), new Set(versions.map(normalizeVersion)))
  const built = new Set(sourcesToBuild(entries))
  const unlisted = entries.filter(({ state, source }) => state === 'down' && source && built.has(source)).map(labelOf)
  const missing = entries.filter(({ state }) => state === 'missing').map(({ version }) => version)
  const file = displayPath(project.schemaFile)
  const some = (names: readonly string[]): string => names.slice(0, 5).join(', ') + (names.length > 5 ? ', …' : '')
  if (unlisted.length > 0) {
    throw new ConfigurationError(
      `${file} does not list ${some(unlisted)} in its versions, so the difference would undo that. Nothing was written. ` +
        'Keep a copy of your edit, run `joinery migrate` and `joinery schema dump`, and make the edit again. ' +
        'If the file has those changes already, add their versions to it.',
    )
  }
  if (missing.length > 0) {
    throw new ConfigurationError(
      `${file} lists ${some(missing)} in its versions, but there is no such migration, so the difference would repeat it. ` +
        'Nothing was written. Restore the migration. If you deleted it to generate it again, take its version out of the file.',
    )
  }
}

const COMMENT = String.raw`//[^\r\n]*|/\*[^]*?\*/`
const START = String.raw`^\ufeff?[ \t]*export\s+const\s+versions\s*(?::[^=]*)?=\s*\[`
const LIST = new RegExp(String.raw`${COMMENT}|(${START})((?:${COMMENT}|[\s,]|'[^']*'|"[^"]*")*)\]`, 'gm')
const ITEM = new RegExp(`${COMMENT}|(['"]).*?\\1`, 'g')

/** The edit that adds a version to the file's list, and changes no other byte. Undefined if there is no plain list. */
export function withVersionListed(path: string, version: string): FileChange | undefined {
  const bytes = readFileSync(path)
  const before = bytes.toString()
  const list = [...before.matchAll(LIST)].find(([, start]) => start)
  if (!list || !bytes.equals(Buffer.from(before))) return undefined
  const [, start, items] = list
  const insert = (at: number, text: string): FileChange => {
    const place = list.index + start.length + at
    return { path, before, text: before.slice(0, place) + text + before.slice(place) }
  }
  const last = [...items.matchAll(ITEM)].findLast(([, mark]) => mark)
  if (!last) return insert(0, `'${version}'`)
  const [item, end] = [`${last[1]}${version}${last[1]}`, last.index + last[0].length]
  const lineStart = /(\r\n|\r|\n)[ \t]*$/.exec(items.slice(0, last.index))?.[0]
  // A comment at the end of the last line stays with its version.
  const tail = lineStart && /^[ \t]*,(?:[ \t]*\/\/[^\r\n]*)?/.exec(items.slice(end))?.[0]
  return tail ? insert(end + tail.length, `${lineStart}${item},`) : insert(end, `,${lineStart ?? ' '}${item}`)
}

/**
 * Returns a function that takes out of a structure what the file names as left out, so that it is not taken for a
 * removal. The dump's database may have hidden something that the scratch database shows.
 */
export function ignoringOmitted(path: string, built: Structure): (structure: Structure) => Structure {
  const labelOfPart = (part: Structure['parts'][number]): string =>
    part.is === 'table' ? `table ${part.name}` : `${part.kind} ${part.name}${part.table ? ` on ${part.table}` : ''}`
  const lines = readFileSync(path, 'utf8').matchAll(/^\/\/ Left out: (.*?)(?:, wh(?:ich|ose) .*)?$/gm)
  const omitted = new Set([...lines].map(([, label]) => label.trimEnd()))
  for (const part of built.parts) omitted.delete(labelOfPart(part))
  const schemas = [...omitted].flatMap((label) => /^schema (.+)/.exec(label)?.[1] ?? [])
  const isHidden = (name = ''): boolean => schemas.some((schema) => name.replaceAll('"', '').startsWith(`${schema}.`))
  const isKept = (table: string | undefined): boolean => !omitted.has(`table ${table}`) && !isHidden(table)
  return (structure) => ({
    ...structure,
    parts: structure.parts.flatMap((part): Structure['parts'] => {
      if (omitted.has(labelOfPart(part)) || isHidden(part.name)) return []
      if (part.is === 'object') return isKept(part.table) ? [part] : []
      const foreignKeys = part.foreignKeys.filter((key) => isKept(key.toTable))
      return [foreignKeys.length < part.foreignKeys.length ? { ...part, foreignKeys } : part]
    }),
  })
}
