import type { BoundStatement, Result } from '@joinery/database'
import { sql } from 'kysely'
import type { Path } from '../mapping/path.ts'
import type { SchemaView } from '../mapping/schema-view.ts'
import type { Column } from '../mapping/table.ts'
import type { Sql } from '../query/query.ts'
import { builderFor } from '../sql/builder-for.ts'
import { linksOf } from '../sql/conditions.ts'
import { dialectOf } from '../sql/dialect.ts'
import { hasKey } from '../sql/keys.ts'
import { asValue, eb, type Predicate, type Select, selecting, source } from '../sql/kysely.ts'
import { linkIdentity } from '../sql/members.ts'
import { buildAll, columnIn, keyOfAll, type Operand } from '../sql/operand.ts'
import type { Filter, SqlFragment, StatementBuilder } from '../sql/statement-builder.ts'
import { assignmentsOf, hasPerRow } from './compile-change.ts'
import { explainConflict } from './conflicts.ts'
import { lockStatements } from './locks.ts'
import { hasReturning, readBack } from './read-back.ts'
import type { CompiledWrite, JoinRowsWrite } from './write.ts'

// The statements of a `JoinRowsWrite`. A list of keys is one parameter, so they are the same for any number of members.

const ITEM = sql`value`
const NUMBERED_ITEM = {
  key: (): Sql => sql.id('joinery_items', 'joinery_item'),
  index: (): Sql => sql.id('joinery_items', 'joinery_at'),
}

const hasUniquePair = ({ hops: [first, last] }: Path): boolean =>
  first.table.isUniqueBy([first.to.info.name, last.from.info.name])

/** Whether a unique index allows each pair once, however its keys are spelled. */
export const allowsNoRepeats = (path: Path): boolean => !path.hasInexactKeys && hasUniquePair(path)

const ownerOf = ({ hops: [{ table, to }] }: Path): Operand => columnIn(table.alias, to, 'owner')
const memberOf = ({ hops: [{ table }, { from }] }: Path): Operand => columnIn(table.alias, from, 'member')
const joinRows = ({ owner, hops }: Path): Select => owner.view.db.kysely.selectFrom(source(hops[0].table)) as Select

const isOwn = (builder: StatementBuilder, { path, ownerKey }: JoinRowsWrite): Filter =>
  hasKey(builder, ownerOf(path), path.hops[0].key, [ownerKey])

export function compileJoinRows(view: SchemaView, write: JoinRowsWrite): CompiledWrite {
  const { path, locks, remove, removesRepeats, add } = write
  const readsLinks = readsToReport(view, write)
  // A lone statement takes row locks by itself, so that it stays one statement.
  const isAlone = !readsLinks && !removesRepeats && !(add && remove) && locks.every((lock) => lock.is === 'rows')
  const statements = isAlone ? [] : lockStatements(path.owner, locks)
  const next = (
    build: (builder: StatementBuilder, locked: SqlFragment<Predicate> | undefined) => BoundStatement,
  ): void => {
    const builder = builderFor(view)
    statements.push(build(builder, isAlone ? builder.dialect.writes.locks?.condition(builder, locks) : undefined))
  }
  const first = statements.length
  if (readsLinks) next((builder) => linkedMembers(builder, write))
  if (remove) next((builder, locked) => deletion(builder, write, removed(builder, path, remove), locked))
  if (removesRepeats) next((builder) => deletion(builder, write, [repeats(builder, write)]))
  if (add) next((builder, locked) => insertion(builder, write, add, locked))
  const last = statements.length - 1
  const remaining = readsLinks ? remainingKeys(write) : undefined
  if (readsLinks && !remaining) next((builder) => linkedMembers(builder, write))
  const message = (): string =>
    `A unique index of "${path.hops[0].table.name}" already holds a value of a new link of ${path.association.label}. Remove the link that has it.`
  return {
    statements,
    finish(results) {
      const count = results[last].changes
      if (!write.reportsLinks) return { write, count, records: [] }
      const own = results.slice(first)
      const { codec } = path.hops[1].from
      const keysIn = ({ rows }: Result): unknown[] => rows.map((row) => codec.decode(readsLinks ? row : row[0]))
      // Only the last result can have rows that came, or with `readsLinks` rows that are there now.
      const gained = remaining ?? (readsLinks || add ? keysIn(own.pop() as Result) : [])
      return { write, count, records: [], links: netChanges(own.map(keysIn), gained) }
    },
    explain: add?.onlyMissing ? explainConflict(view, message) : undefined,
  }
}

/** Whether the links that change are found by reading them, and not by RETURNING. */
function readsToReport(view: SchemaView, { reportsLinks, remove }: JoinRowsWrite): boolean {
  if (!reportsLinks) return false
  const goesThroughAll = remove !== undefined && 'keys' in remove && remove.allOthers === true
  return !hasReturning(view, 'delete') || (goesThroughAll && dialectOf(view).writes.isReturningSlow === true)
}

const returned = ({ view }: StatementBuilder, write: JoinRowsWrite): Column[] =>
  write.reportsLinks && !readsToReport(view, write) ? [write.path.hops[1].from] : []

/** The keys of the only members whose rows the write can change, if it names them. */
export function namedMembers({ remove, removesRepeats, add }: JoinRowsWrite): unknown[] | undefined {
  if (removesRepeats || (remove && ('query' in remove || remove.allOthers))) return undefined
  return [...(remove?.keys ?? []), ...(add?.keys ?? [])]
}

/** Stands in for RETURNING, before the write and if need be after it. */
function linkedMembers(builder: StatementBuilder, write: JoinRowsWrite): BoundStatement {
  const { path } = write
  const [{ table }, { from, key }] = path.hops
  const named = namedMembers(write)
  const where = [isOwn(builder, write), ...(named ? [hasKey(builder, memberOf(path), key, named)] : [])]
  return readBack(builder, path.statements, keyOfAll(where), { table, columns: [from], where, lock: true, flat: true })
}

/** The members' keys in the owner's rows after the write, where the write itself says which those are. */
function remainingKeys({ path, remove, removesRepeats, add }: JoinRowsWrite): unknown[] | undefined {
  if (!remove || 'query' in remove || !remove.allOthers) return undefined
  if (remove.keys.length === 0 && !add) return []
  // Keys of other types may come back from the database in another spelling.
  const isExact = path.hops[1].from.info.kind === 'integer' && (removesRepeats || allowsNoRepeats(path))
  return isExact && add?.keys === remove.keys ? [...new Set(add.keys)] : undefined
}

function netChanges(lost: readonly (readonly unknown[])[], gained: readonly unknown[]): Map<unknown, number> {
  const changes = new Map<unknown, number>()
  const count = (keys: readonly unknown[], by: number): void => {
    for (const key of keys) {
      const net = (changes.get(key) ?? 0) + by
      if (net === 0) changes.delete(key)
      else if (key !== null) changes.set(key, net)
    }
  }
  for (const keys of lost) count(keys, -1)
  count(gained, 1)
  return changes
}

function deletion(
  builder: StatementBuilder,
  write: JoinRowsWrite,
  which: readonly SqlFragment<Predicate>[],
  locked?: SqlFragment<Predicate>,
): BoundStatement {
  const { statements, hops } = write.path
  const where = [isOwn(builder, write), ...which]
  const returning = returned(builder, write)
  const key = `unlink ${keyOfAll(where)}${locked?.key}${returning.length}`
  return builder.build(statements, key, { kind: 'write', exact: returning[0]?.codec.exact }, () =>
    builder.dialect.writes.delete(builder.view.db.kysely, {
      table: hops[0].table,
      identity: buildAll(linkIdentity(builder, write.path)),
      where: buildAll(where),
      locking: locked?.build(),
      returning,
    }),
  )
}

function removed(
  builder: StatementBuilder,
  path: Path,
  remove: NonNullable<JoinRowsWrite['remove']>,
): SqlFragment<Predicate>[] {
  if ('query' in remove)
    return [builder.dialect.writes.isAmongOwnRows(linkIdentity(builder, path), linksOf(builder, remove.query))]
  const { keys, allOthers = false } = remove
  if (allOthers && keys.length === 0) return []
  const test = hasKey(builder, memberOf(path), path.hops[1].key, keys, { not: allOthers })
  const { withoutRangeScan } = builder.dialect.writes
  return [allOthers && withoutRangeScan ? { key: test.key, build: () => withoutRangeScan(test.build()) } : test]
}

/** The rows of each member but the first. */
function repeats(builder: StatementBuilder, write: JoinRowsWrite): SqlFragment<Predicate> {
  const { path } = write
  const [own, identity, member] = [isOwn(builder, write), linkIdentity(builder, path), memberOf(path)]
  const build = (): Select => {
    const values = buildAll(identity)
    const key = builder.dialect.asKey(member.build(), member.column, path.hops[1].key)
    const rank = sql`row_number() over (partition by ${key} order by ${sql.join(values)})`
    const ranked = joinRows(path)
      .select([...values.map((value, at) => sql`${value}`.as(`c${at}`)), rank.as('rank')])
      .where(own.build())
    const outer = eb.selectFrom(ranked.as('ranked')) as unknown as Select
    return selecting(
      builder.dialect.keepConditions?.(outer) ?? outer,
      values.map((_, at) => sql.id(`c${at}`)),
    ).where('rank', '>', sql.lit(1))
  }
  return builder.dialect.writes.isAmongOwnRows(identity, { key: 'repeats', build })
}

function insertion(
  builder: StatementBuilder,
  write: JoinRowsWrite,
  { keys, onlyMissing }: NonNullable<JoinRowsWrite['add']>,
  locked: SqlFragment<Predicate> | undefined,
): BoundStatement {
  const { dialect, view } = builder
  const { path, ownerKey, values } = write
  const returning = returned(builder, write)
  const [{ table, to: owner }, { from: member, key: memberKey }] = path.hops
  const isNumbered = hasPerRow(values)
  const isOneRow = keys.length === 1 && !onlyMissing && !isNumbered && !locked
  const ownerAt = builder.bind(owner.codec.encode(ownerKey))
  const others = assignmentsOf(builder, values, { table, row: NUMBERED_ITEM })
  const membersAt = builder.bind(
    isOneRow ? member.codec.encode(keys[0]) : member.codec.encodeList(onlyMissing ? [...new Set(keys)] : keys),
  )
  const key =
    isOneRow && others.length + returning.length === 0
      ? 'link'
      : `link ${isOneRow} ${onlyMissing} ${keyOfAll(others)}${locked?.key}${returning.length}`
  return builder.build(path.statements, key, { kind: 'write', exact: returning[0]?.codec.exact }, () => {
    const columns = [owner, ...others.map(({ column }) => column), member]
    const row = (item: Sql): Sql[] => [builder.slot(ownerAt), ...buildAll(others), item]
    const list = builder.slot(membersAt)
    if (isOneRow) return dialect.writes.insert(view.db.kysely, { table, columns, rows: [row(list)], returning })

    // A list leaves out the texts that its type cannot hold, and the INSERT must refuse those instead.
    const type = member.info.collation && memberKey.info.collation ? memberKey : member
    const from = isNumbered
      ? sql`${dialect.numberedList(list, type)}`.as('joinery_items')
      : sql`${dialect.listTable(list, type)}`.as('value')
    let items = eb.selectFrom(from) as unknown as Select
    // A table that is just a unique pair needs no look at the links: there a row that is skipped uses up no id, and
    // breaks no NOT NULL.
    const isJustPair = allowsNoRepeats(path) && table.info.columns.length === columns.length
    if (onlyMissing && !isJustPair) items = missing(builder, path, items, builder.slot(ownerAt))
    if (locked) items = items.where(locked.build())
    if (onlyMissing) items = dialect.writes.inConflictOrder(items, ITEM)
    // A conflict in any other unique index than the pair's must stay an error, or its link would be lost unseen.
    const onConflict = onlyMissing && hasUniquePair(path) ? { uniqueBy: [owner, member] } : undefined
    const rows = selecting(items, row(isNumbered ? NUMBERED_ITEM.key() : ITEM))
    return dialect.writes.insert(view.db.kysely, { table, columns, rows, onConflict, returning })
  })
}

/** The items of `list` that are not linked. */
function missing({ dialect }: StatementBuilder, path: Path, list: Select, ownerKey: Sql): Select {
  const [first, last] = path.hops
  const member = memberOf(path).build()
  const linked = joinRows(path).where(dialect.sameKey(ownerOf(path).build(), first.to, ownerKey, undefined, first.key))
  if (!dialect.writes.hasExcept) {
    // A correlated test would read the owner's links once for each item, where no index has the pair.
    const keyOf = (value: Sql): Sql => dialect.asKey(value, last.from, last.key)
    const members = selecting(linked, [asValue(keyOf(member))]).where(member, 'is not', null)
    return list.where(dialect.notAmong(keyOf(sql`value.value`), members))
  }
  if (last.hasInexactEquality) {
    const match = dialect.sameKey(member, last.from, sql`value.value`, last.from, last.key)
    return list.where(eb.not(eb.exists(selecting(linked, [sql`1`]).where(match))))
  }
  // EXCEPT takes linear time whatever the indexes and statistics.
  const absent = selecting(list, [ITEM]).except(selecting(linked, [member]))
  return eb.selectFrom(absent.as('missing')) as unknown as Select
}
