import { didYouMean, InvalidArgument } from '@joinery/database'
import { type Structure, tablesOf } from '../structure/structure.ts'
import { unaskedLosses } from './losses.ts'
import { type NameMap, nameAfter, type Renames } from './name-maps.ts'
import { enumsOf, objectsOf } from './objects.ts'

export interface RenameAnswers {
  /** The values of `--rename`. */
  readonly rename: readonly string[]
  /** Whatever goes, and was not renamed, may be dropped. */
  readonly drop: boolean
  /** Asks the user a yes-or-no question, if there is a user to ask. */
  readonly confirm?: ((question: string) => Promise<boolean>) | undefined
}

/** Names that can be mistaken for one another: the tables, the enums, one table's columns or one enum's values. */
interface Scope {
  readonly noun: 'table' | 'enum' | 'column' | 'value'
  /** What may stand before a name in `--rename`: the old name of its table or enum and a dot, or the new one. */
  readonly prefixes: readonly [old: string, wanted: string]
  /** Each name with its traits, by which the likeliest rename is suggested first. One without traits holds no data. */
  readonly old: ReadonlyMap<string, readonly string[]>
  readonly wanted: ReadonlyMap<string, readonly string[]>
  readonly renames: Map<string, string>
  /** The likeliest renames, where there was nobody to ask. */
  readonly suggested: Map<string, string>
}

/**
 * Settles what was renamed. Where one thing goes and another comes, only the user can say whether the data moves or is
 * dropped, so this asks, or else throws an error that names the flags to pass.
 */
export async function resolveRenames(before: Structure, wanted: Structure, answers: RenameAnswers): Promise<Renames> {
  const unused = new Set(answers.rename)
  const problems: string[] = []
  const settle = async (scopes: readonly Scope[], { areLast }: { areLast: boolean }): Promise<void> => {
    for (const flag of unused) if (applyFlag(flag, scopes)) unused.delete(flag)
    for (const flag of areLast ? unused : []) throw unknownRenameError(flag, [tables, enums, ...scopes])
    for (const scope of scopes) refuseOverwrites(scope, answers)
    for (const scope of answers.drop ? [] : scopes) problems.push(...(await askAbout(scope, answers.confirm)))
  }
  const scopeOf = (noun: Scope['noun'], [old, now]: Traits[], prefixes: Scope['prefixes'] = ['', '']): Scope => ({
    noun,
    prefixes,
    old,
    wanted: now,
    renames: new Map(),
    suggested: new Map(),
  })
  const within = (parent: Scope, noun: Scope['noun'], [old, now]: Map<string, Traits>[]): Map<string, Scope> =>
    new Map(
      [...old].flatMap(([name, members]) => {
        const to = nameAfter(parent.renames, name)
        const others = to === undefined ? undefined : now.get(to)
        return others ? [[name, scopeOf(noun, [members, others], [`${name}.`, `${to}.`])]] : []
      }),
    )

  const tables = scopeOf('table', [before, wanted].map(tableTraits))
  const enums = scopeOf('enum', [before, wanted].map(enumTraits))
  await settle([tables, enums], { areLast: false })
  // A table in doubt is taken as renamed from here on, so that the error also shows what `--drop` would take from it.
  const settled = new Map(tables.renames)
  for (const [from, to] of tables.suggested) tables.renames.set(from, to)
  const columns = within(tables, 'column', [before, wanted].map(columnTraits))
  const values = within(enums, 'value', [before, wanted].map(valueTraits))
  // A flag may name a column of a table whose own rename is yet to be confirmed.
  const isWaiting = (flag: string): boolean => problems.length > 0 && /\..*=/.test(flag)
  await settle([...columns.values(), ...values.values()], { areLast: ![...unused].some(isWaiting) })
  refuseMoves([before, wanted], settled)
  const renamesIn = (scopes: Map<string, Scope>): Map<string, NameMap> =>
    new Map([...scopes].map(([name, scope]) => [name, scope.renames]))
  const renames = {
    tables: tables.renames,
    enums: enums.renames,
    columns: renamesIn(columns),
    values: renamesIn(values),
  }
  for (const loss of answers.drop ? [] : unaskedLosses(before, wanted, renames))
    if (!(await answers.confirm?.(`${loss} Drop them?`))) problems.push(loss)
  if (problems.length > 0) {
    throw new InvalidArgument(
      `Cannot tell a rename from a removal, so nothing was written.${problems.map((line) => `\n  ${line}`).join('')}\n` +
        'Pass --rename for each one that was renamed, and --drop to drop the rest with their data.',
    )
  }
  return renames
}

type Traits = Scope['old']

const tableTraits = ({ parts }: Structure): Traits =>
  new Map(
    parts.flatMap((part): [string, string[]][] => {
      if (part.is === 'table') return [[part.name, part.columns.map((column) => column.name)]]
      return part.kind === 'virtual table' ? [[part.name, [part.kind]]] : []
    }),
  )

// A column takes its values along from one enum to another, so nothing is lost with the enum itself.
const enumTraits = (structure: Structure): Traits => new Map(enumsOf(structure).map(({ name }) => [name, []]))

const columnTraits = (structure: Structure): Map<string, Traits> =>
  new Map(
    tablesOf(structure).map(({ name, columns }) => [
      name,
      new Map(columns.map((column, at) => [column.name, [column.type, column.sqlType, `${at}`]])),
    ]),
  )

const valueTraits = (structure: Structure): Map<string, Traits> =>
  new Map(enumsOf(structure).map(({ name, values }) => [name, new Map(values.map((value, at) => [value, [`${at}`]]))]))

/** Every way to read a flag as `old=new`. Names may hold dots and equals signs, so only the schemas can tell which is meant. */
const readingsOf = (flag: string): [string, string][] =>
  [...flag.matchAll(/=/g)].map(({ index }) => [flag.slice(0, index), flag.slice(index + 1)])

function applyFlag(flag: string, scopes: readonly Scope[]): boolean {
  const find = (text: string, prefix: string, names: Traits): string[] =>
    text.startsWith(prefix) && names.has(text.slice(prefix.length)) ? [text.slice(prefix.length)] : []
  const matchesBy = (side: 0 | 1) =>
    scopes.flatMap((scope) =>
      readingsOf(flag).flatMap(([left, right]) => {
        const [from] = find(left, scope.prefixes[side], scope.old)
        const [to] = ['', ...scope.prefixes].flatMap((prefix) => find(right, prefix, scope.wanted))
        return from === undefined || to === undefined ? [] : [{ scope, from, to }]
      }),
    )
  const [match, another] = matchesBy(0).length > 0 ? matchesBy(0) : matchesBy(1)
  if (!match) return false
  const { scope, from, to } = match
  const refuse = (problem: string): never => {
    throw new InvalidArgument(`${flagText(flag)} ${problem}`)
  }
  if (another)
    refuse(`can mean more than one ${scope.noun} or ${another.scope.noun}. Rename one in an earlier migration.`)
  if (from === to) refuse('gives the same name twice. Leave it out.')
  for (const [otherFrom, otherTo] of scope.renames) {
    if ((otherFrom === from) !== (otherTo === to))
      refuse(`contradicts ${flagFor(scope, otherFrom, otherTo)}. Keep one of them.`)
  }
  scope.renames.set(from, to)
  return true
}

function unknownRenameError(flag: string, scopes: readonly Scope[]): InvalidArgument {
  const [[left, right] = []] = readingsOf(flag)
  const fail = (problem: string): InvalidArgument => new InvalidArgument(`${flagText(flag)} ${problem}`)
  if (!left || !right) return fail('needs an old and a new name, as in people.name=full_name or people=persons.')
  const labels = (scope: Scope): string[] =>
    scope.prefixes.flatMap((prefix) => [...scope.old.keys()].map((name) => prefix + name))
  const scope = scopes.find((each) => labels(each).includes(left))
  if (scope) {
    const hint = didYouMean(right, scope.wanted.keys()) || ' Give it the new name there first.'
    return fail(`does not fit: the edited schema has no ${scope.noun} ${scope.prefixes[1]}${right}.${hint}`)
  }
  const hint = didYouMean(left, scopes.flatMap(labels)) || ' The old name comes first.'
  return fail(`does not fit: the migrations build no ${left} that could be renamed.${hint}`)
}

/** A rename to a name that is in use drops what has that name, which is more likely a slip than a wish. */
function refuseOverwrites(scope: Scope, { drop }: RenameAnswers): void {
  const { noun, old, wanted, renames, prefixes } = scope
  for (const [from, to] of renames) {
    if (!old.has(to) || renames.has(to)) continue
    const isIdle = wanted.has(from) && ![...renames.values()].includes(from)
    if (drop && !isIdle) continue
    const advice = isIdle ? 'Both schemas have both names, so leave it out.' : 'If that is what you mean, add --drop.'
    throw new InvalidArgument(
      `${flagFor(scope, from, to)} would drop the ${noun} ${prefixes[0]}${to} that is there now. ${advice} ` +
        `To swap the two, add ${flagFor(scope, to, from)}.`,
    )
  }
}

/** Returns a line for each removal that remains in doubt. */
async function askAbout(scope: Scope, confirm: RenameAnswers['confirm']): Promise<string[]> {
  const { noun, old, wanted, renames, suggested, prefixes } = scope
  const kept = new Set([...old.keys()].map((name) => nameAfter(renames, name)))
  const holdingData = (names: Traits): string[] => [...names].flatMap(([name, traits]) => (traits.length ? [name] : []))
  const coming = new Set(holdingData(wanted).filter((name) => !kept.has(name)))
  const going = holdingData(old).filter((name) => !renames.has(name) && !wanted.has(name))
  const likeness = (from: string, to: string): number =>
    wanted.get(to)?.filter((trait) => old.get(from)?.includes(trait)).length ?? 0
  const pairs = going
    .flatMap((from) => [...coming].map((to) => ({ from, to, likeness: likeness(from, to) })))
    .sort((one, other) => other.likeness - one.likeness)
  if (pairs.length === 0) return []

  const chosen = confirm ? renames : suggested
  const taken = new Set<string>()
  for (const { from, to } of pairs) {
    if (chosen.has(from) || taken.has(to)) continue
    if (confirm && !(await confirm(`Was the ${noun} ${prefixes[0]}${from} renamed to ${to}?`))) continue
    chosen.set(from, to)
    taken.add(to)
  }
  const problems: string[] = []
  const rest = [...coming].filter((name) => !confirm || !taken.has(name))
  for (const from of going.filter((name) => !renames.has(name))) {
    if (rest.length === 0 || (await confirm?.(`Drop the ${noun} ${prefixes[0]}${from}, with its data?`))) continue
    const others = `${rest.join(', ')} ${rest.length > 1 ? 'come' : 'comes'}`
    const flag = flagFor(scope, from, suggested.get(from) ?? rest[0])
    problems.push(`The ${noun} ${prefixes[0]}${from} goes, and ${others}: ${flag}`)
  }
  return problems
}

/** `renameTable` keeps a table in its schema, and the plan has no other way to keep the rows. */
function refuseMoves(structures: readonly Structure[], renames: NameMap): void {
  const schemas = structures.flatMap((structure) => objectsOf(structure, /^schema$/))
  const schemaOf = (table: string): string | undefined => schemas.find(({ name }) => table.startsWith(`${name}.`))?.name
  for (const [from, to] of renames) {
    if (schemaOf(from) === schemaOf(to)) continue
    throw new InvalidArgument(
      `No command moves ${from} to another schema, as ${to}, so nothing was written. Move it in a migration of your own, ` +
        'with ALTER TABLE … SET SCHEMA in m.execute. Add that version to the edited file, and run this again for the rest.',
    )
  }
}

const flagFor = ({ prefixes }: Scope, from: string, to: string): string => flagText(`${prefixes[0]}${from}=${to}`)

/** The flag as it is typed in a shell. */
const flagText = (value: string): string =>
  `--rename ${/^[\p{L}\p{N}_][\p{L}\p{N}_.=-]*$/u.test(value) ? value : `'${value.replaceAll("'", "'\\''")}'`}`
