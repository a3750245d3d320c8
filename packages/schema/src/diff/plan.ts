import { oneLine } from '../source/code.ts'
import { call, type PlainCall } from '../structure/commands-for.ts'
import { differences } from '../structure/differences.ts'
import { IgnoreList } from '../structure/ignore.ts'
import { type StoredObject, type Structure, type TableStructure, tablesOf } from '../structure/structure.ts'
import { additionCalls, inverted } from './additions.ts'
import { partitionsOf } from './attachments.ts'
import { comparerFor, pairUp } from './compare.ts'
import { enumChanges } from './enums.ts'
import { inFreeOrder, NO_RENAMES, nameAfter, type Renames } from './name-maps.ts'
import {
  type Disturbed,
  enumsOf,
  guardCalls,
  guardsInTheWay,
  objectsOf,
  prerequisiteCalls,
  reversible,
  usesEnum,
  VIEW,
  viewChanges,
  withoutComments,
} from './objects.ts'
import { type Members, named, TableChange } from './tables.ts'

/** The commands that turn one schema into another. */
export interface SchemaChangePlan {
  /** The calls, in groups that belong together. */
  readonly groups: readonly (readonly PlainCall[])[]
  /** Where the calls drop stored values, or may change or refuse them. */
  readonly warnings: readonly string[]
  /**
   * How a schema differs from the wanted one. `unmet` is what the calls should have seen to, and `withoutCommand` is what
   * no command can do.
   */
  compare(actual: Structure): { unmet: string[]; withoutCommand: string[] }
}

export interface PlanOptions {
  readonly renames: Renames
  /** A table as `createTable` makes it with no options. It shows the database's defaults, which need not be written. */
  readonly plainTable: TableStructure
  /** The patterns of what both schemas were read without. */
  readonly ignore?: readonly string[] | undefined
  /** The wanted schema is from a dump of an earlier release, which did not write settings such as a column's storage. */
  readonly fromOldDump?: boolean
}

/**
 * A migration has three parts: removals under the old names, then renames and changes, then additions under the new
 * names. Each definition is thus written as its own schema has it, and no SQL needs rewriting.
 */
export function planSchemaChange(
  before: Structure,
  wanted: Structure,
  { renames, plainTable, ignore = [], fromOldDump = false }: PlanOptions,
): SchemaChangePlan {
  const isSame = comparerFor(wanted)
  const enums = enumChanges(before, wanted, renames)
  const staysAs = (old: { name: string }, now: { name: string }): boolean =>
    nameAfter(renames.tables, old.name) === now.name
  const changes = matchTables(
    pairUp(tablesOf(before), tablesOf(wanted), staysAs).pairs.map(
      ([old, now]) => new TableChange(old, now, { isSame, renames, enumNames: enums.names }),
    ),
  )
  const kept = [...changes.values()]
  const dropped = tablesOf(before).filter(({ name }) => !changes.has(name))
  const keptTables = new Set(kept.map((change) => change.wanted))
  const created = tablesOf(wanted).filter((table) => !keptTables.has(table))
  const droppedNames = dropped.map(({ name }) => name)
  const members = kept.map((change) => change.members(changes, droppedNames))
  const altered = kept.map((change) => change.changes())
  const virtual = pairUp(objectsOf(before, /^virtual table$/), objectsOf(wanted, /^virtual table$/), staysAs)
  const tableNames = new Map([
    ...kept.map(({ old, wanted: now }): [string, string] => [old.name, now.name]),
    ...virtual.pairs.map(([old, now]): [string, string] => [old.name, now.name]),
  ])
  const moved = [...tableNames, ...enums.names].flatMap(([from, to]) => (from === to ? [] : [from]))
  const gone = [...droppedNames, ...enums.gone, ...virtual.removed.map(({ name }) => name)]
  const disturbed = (whole: readonly string[], options: { renamed: boolean }): Disturbed =>
    new Map<string, true | string[]>([
      ...kept
        .map((change) => [change.old.name, change.disturbedColumns(options)] as [string, string[]])
        .filter(([, columns]) => columns.length > 0),
      ...whole.map((name): [string, true] => [name, true]),
    ])
  // MySQL's views do not follow a rename, but PostgreSQL's policies do.
  const views = viewChanges([before, wanted], disturbed([...gone, ...moved], { renamed: true }), isSame)
  const guards = guardsInTheWay(
    before,
    disturbed([...gone, ...views.removed.map(({ name }) => name)], { renamed: false }),
  )
  const restoredGuards = objectsOf(wanted)
    .filter(({ kind, name, table }) =>
      guards.some(
        (old) => old.kind === kind && old.name === name && (tableNames.get(`${old.table}`) ?? old.table) === table,
      ),
    )
    .flatMap((guard) => guardCalls(wanted, guard))
  const valueRollback = enums.extended.size === 0 ? [] : withoutAddedValues(wanted, enums.extended, plainTable)
  const { schemas, extensions } = surroundingChanges(before, wanted, ignore)

  const [oldObjects, wantedObjects] = [objectsOf(before), objectsOf(wanted)]
  const removals = additionCalls({
    structure: before,
    plainTable,
    tables: dropped,
    virtualTables: virtual.removed,
    members: members.map((each) => each.removed),
    views: views.removed,
    attached: oldObjects,
  })
  const additions = additionCalls({
    structure: wanted,
    plainTable,
    tables: created,
    virtualTables: virtual.added,
    members: members.map((each) => each.added),
    views: views.added,
    // A new table needs its keys, and a view gets back what it lost when it made way.
    attached: wantedObjects.filter((object) =>
      views.removed.some(({ name }) => name === object.table)
        ? oldObjects.some((old) => isSameObject(old, object))
        : /^(identity|(primary key )?constraint)$/.test(object.kind),
    ),
  })
  const allNames = [...before.parts, ...wanted.parts].map(({ name }) => name)
  const groups = [
    ...inverted([...removals, guards.flatMap((guard) => guardCalls(before, guard))]),
    [
      ...enums.renames,
      ...kept.flatMap((change) => change.sequenceRenames()),
      ...inFreeOrder(tableNames, allNames).map((names) => call('renameTable', ...names)),
      ...kept.flatMap((change) => change.renameCalls()),
    ],
    [...schemas.added, ...extensions.added, ...enums.created],
    prerequisiteCalls(
      wantedObjects.filter((object) => !oldObjects.some((old) => isSameObject(old, object))),
      [...altered.flatMap((each) => each.calls), ...additions.flat(), ...views.replacements, ...restoredGuards],
    ),
    ...altered.map((each) => each.calls),
    ...additions,
    members.flatMap((each) => each.validations),
    views.replacements,
    restoredGuards,
    [...enums.dropped, ...inverted([[...schemas.removed, ...extensions.removed]]).flat()],
    valueRollback ? reversible(enums.addedValues, valueRollback) : enums.addedValues,
  ].filter((group) => group.length > 0)

  return {
    groups,
    warnings: [
      ...[...dropped, ...virtual.removed].map(({ name }) => {
        const partitions = partitionsOf(oldObjects, name).map((each) => each.name)
        const along = partitions.length > 0 ? `, its partitions (${partitions.join(', ')})` : ''
        return `This drops the table ${name}${along} and its rows. A rollback brings it back empty.`
      }),
      ...schemas.removed.map(
        ({ args: [name] }) =>
          `This drops the schema ${name}, with anything in it that the migrations did not make. That is refused while a table there holds rows.`,
      ),
      ...extensions.removed.map(
        ({ args: [name] }) => `This drops the extension ${name}, with the rows of any tables of its own.`,
      ),
      ...members.flatMap(columnWarnings),
      ...altered.flatMap((each) => each.warnings),
      ...(valueRollback
        ? []
        : ['This cannot be rolled back: it adds a value to an enum that a function or a type uses.']),
      ...views.added
        .filter(({ name }) => before.granted.includes(name))
        .map(({ name }) => `The view ${name} is dropped and created again, so grant its privileges again.`),
    ],
    compare(actual) {
      const reach = {
        changes: new Map(kept.map((change) => [change.wanted.name, change])),
        virtual: virtual.pairs,
        schemas: schemas.left,
      }
      const unmet = differences(withinReach(wanted, reach), withinReach(actual, reach))
      const all = differences(wanted, actual, { skipOmissions: true, fromOldDump })
      // What a dump leaves out is no difference, unless the wanted schema builds it all the same.
      const unseen = wanted.omissions.filter((omission) => !actual.omissions.includes(omission))
      const missing = unseen.map((omission) => oneLine(`${omission.replace(/, wh(ich|ose) .*/s, '')} is missing`))
      // A dump has no privileges, so any in the wanted schema were written by hand.
      const grants = wanted.granted
        .filter((name) => !actual.granted.includes(name))
        .map((name) => oneLine(`the privileges on ${name} are missing`))
      return { unmet, withoutCommand: [...all.filter((line) => !unmet.includes(line)), ...missing, ...grants] }
    },
  }
}

const isSameObject = (one: StoredObject, other: StoredObject): boolean =>
  one.kind === other.kind && one.name === other.name && one.table === other.table

/** The changes by old name. A table that keeps none of its columns has no rows to keep, and is made anew. */
function matchTables(all: readonly TableChange[]): Map<string, TableChange> {
  const changes = all.filter((change) => change.match().keepsColumns || change.old.columns.length === 0)
  const byWantedName = new Map(changes.map((change) => [change.wanted.name, change]))
  for (const change of changes) {
    // A column must keep its type while the key that it points at does.
    const pinned = change.wanted.foreignKeys.flatMap(({ columns, toTable, toColumns }) =>
      columns.filter((_, at) => byWantedName.get(toTable)?.leftAlone.has(toColumns[at])),
    )
    if (pinned.length > 0) change.match(pinned)
  }
  return new Map(changes.map((change) => [change.old.name, change]))
}

function surroundingChanges(before: Structure, wanted: Structure, ignore: readonly string[]) {
  const changed = (kind: RegExp) => {
    const [old, now] = [before, wanted].map((structure) => objectsOf(structure, kind).filter(({ command }) => command))
    return pairUp(old, now, isSameObject)
  }
  const [schemas, extensions] = [changed(/^schema$/), changed(/^extension$/)]
  // `dropSchema` takes along all that the schema holds, including what is ignored, or has no command and could not be put back.
  const others = objectsOf(before).filter((object) => object.table === undefined && !isWithinReach(object))
  const withIgnored = new IgnoreList(ignore.flatMap((pattern) => /^(.+)\.[^.]+$/.exec(pattern)?.[1] ?? []))
  const holdsOthers = ({ name }: StoredObject): boolean =>
    withIgnored.hasSchema(name) ||
    [...others.map((object) => object.name), ...before.omissions].some((text) =>
      text.replaceAll('"', '').includes(`${name}.`),
    )
  const calls = (command: string, objects: readonly StoredObject[]): PlainCall[] =>
    objects.map(({ name }) => call(command, name))
  return {
    schemas: {
      added: calls('createSchema', schemas.added),
      removed: calls(
        'createSchema',
        schemas.removed.filter((schema) => !holdsOthers(schema)),
      ),
      left: schemas.removed.filter(holdsOthers),
    },
    extensions: {
      added: calls('enableExtension', extensions.added),
      removed: calls('enableExtension', extensions.removed),
    },
  }
}

/**
 * No command takes a value out of an enum again, so the rollback replaces the enum. Undefined if that is not possible,
 * because something without a command uses it.
 */
function withoutAddedValues(
  wanted: Structure,
  extended: ReadonlyMap<string, readonly string[]>,
  plainTable: TableStructure,
): PlainCall[] | undefined {
  if (usesEnum(wanted, [...extended.keys()])) return undefined
  const former = new Map(
    enumsOf(wanted).flatMap(({ name, object }): [object, StoredObject][] =>
      extended.has(name) ? [[object, { ...object, command: ['createEnum', name, extended.get(name)] }]] : [],
    ),
  )
  const { groups } = planSchemaChange(
    wanted,
    { ...wanted, parts: wanted.parts.map((part) => former.get(part) ?? part) },
    { renames: NO_RENAMES, plainTable },
  )
  return groups.flat().flatMap((each) => each.directions?.up ?? [each])
}

function columnWarnings({ removed, added }: Record<'removed' | 'added', Members>): string[] {
  const needsValue = (column: TableStructure['columns'][number]): boolean =>
    !column.null && column.default === null && !column.serial && !column.as
  return [
    ...removed.columns
      .filter((column) => !column.as)
      .map((column) => {
        const rollback = needsValue(column)
          ? 'needs a default for it while the table has rows'
          : 'brings it back without them'
        return `This drops the column ${removed.table.name}.${column.name} and its values. A rollback ${rollback}.`
      }),
    ...added.columns
      .filter(needsValue)
      .map(
        ({ name }) =>
          `${added.table.name}.${name} is NOT NULL and has no default, so it can be added only while the table is empty.`,
      ),
  ]
}

const isWithinReach = ({ kind, command }: StoredObject): boolean =>
  command !== undefined || VIEW.test(kind) || kind === 'virtual table'

/** The structure without what the plan has no command for. */
function withinReach(
  structure: Structure,
  reach: {
    changes: ReadonlyMap<string, TableChange>
    virtual: readonly StoredObject[][]
    schemas: readonly StoredObject[]
  },
): Structure {
  const parts = structure.parts.flatMap((part): Structure['parts'] => {
    if (part.is === 'object') {
      if (!isWithinReach(part) || reach.schemas.some((schema) => isSameObject(schema, part))) return []
      const stays = reach.virtual.some(([, now]) => isSameObject(now, part))
      return [stays ? { ...part, statements: [] } : withoutComments(part)]
    }
    const change = reach.changes.get(part.name)
    if (!change) return [part]
    return [
      {
        ...part,
        info: change.reachesPrimaryKey ? part.info : { ...part.info, primaryKey: [] },
        options: undefined,
        collation: undefined,
        clauses: [],
        columns: part.columns.filter(({ name }) => !change.leftAlone.has(name)),
        foreignKeys: named(part.foreignKeys),
        checks: named(part.checks),
        uniques: named(part.uniques),
      },
    ]
  })
  return { ...structure, parts, omissions: [] }
}
