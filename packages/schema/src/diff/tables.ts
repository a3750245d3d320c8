import { call, type PlainCall } from '../structure/commands-for.ts'
import type { ColumnStructure, IndexStructure, TableStructure } from '../structure/structure.ts'
import type { ForeignKeyDescription } from '../vocabulary/descriptions.ts'
import { indexName, unqualified } from '../vocabulary/names.ts'
import { afterEnumRenames, agreeIn, columnChanges, hasSameType } from './columns.ts'
import { type IsSame, pairUp } from './compare.ts'
import { mentions, withColumnsRenamed } from './mentions.ts'
import { inFreeOrder, type NameMap, nameAfter, type Renames } from './name-maps.ts'
import { executing, NAME, reversible } from './objects.ts'

/** Some of a table's columns, indexes and constraints. */
export interface Members
  extends Pick<TableStructure, 'columns' | 'indexes' | 'foreignKeys' | 'checks' | 'uniques' | 'exclusions'> {
  readonly table: TableStructure
}

export interface Setting {
  readonly isSame: IsSame
  readonly renames: Renames
  /** The name that each old enum has while the columns change. */
  readonly enumNames: NameMap
}

type ColumnPair = readonly [old: ColumnStructure, wanted: ColumnStructure]

const SEQUENCE = new RegExp(`^nextval\\('((?:${NAME}\\.)?(${NAME}))'::regclass\\)$`)

/** MySQL renames a constraint with such a name along with its table. */
const NAMED_FOR_TABLE = /_(ibfk|chk)_\d+$/

/**
 * How a table that stays must change. An index or constraint that cannot be carried through the changes to its columns
 * counts as both removed and added.
 */
export class TableChange {
  readonly old: TableStructure
  readonly wanted: TableStructure
  /** The columns whose change no command can make without dropping their values, by their wanted names. */
  readonly leftAlone = new Set<string>()
  /** The old names of the columns that are removed or converted. */
  readonly #unsettled = new Set<string>()
  readonly #setting: Setting
  readonly #renamed = new Map<string, string>()
  #kept: ColumnPair[] = []
  #columns: { removed: ColumnStructure[]; added: ColumnStructure[] } = { removed: [], added: [] }
  #indexes: ReturnType<typeof pairUp<IndexStructure>> = { pairs: [], removed: [], added: [] }

  constructor(old: TableStructure, wanted: TableStructure, setting: Setting) {
    this.old = old
    this.wanted = wanted
    this.#setting = setting
  }

  nameOf(column: string): string {
    return this.#renamed.get(column) ?? column
  }

  get keepsColumns(): boolean {
    return this.#kept.length > 0
  }

  /** The old names of the columns that are removed or converted, and with `renamed` also of those that are renamed. */
  disturbedColumns({ renamed }: { renamed: boolean }): string[] {
    return [...this.#unsettled, ...(renamed ? this.#renamed.keys() : [])]
  }

  /** Whether commands give the table its wanted primary key: it stays, or comes or goes with a column of its own. */
  get reachesPrimaryKey(): boolean {
    const [old, wanted] = [this.old.info.primaryKey, this.wanted.info.primaryKey]
    const isAlone = (table: TableStructure, columns: readonly ColumnStructure[]): boolean =>
      table.primaryKey.length === 1 && columns.some(({ name }) => name === table.primaryKey[0])
    if (old.length === 0 && wanted.length > 0) return isAlone(this.wanted, this.#columns.added)
    if (wanted.length === 0 && old.length > 0) return isAlone(this.old, this.#columns.removed)
    const renames = this.#setting.renames.columns.get(this.old.name)
    return old.length === wanted.length && old.every((name, at) => nameAfter(renames, name) === wanted[at])
  }

  /** Decides what happens to each column and index. `pinned` are columns that must keep their type. */
  match(pinned: readonly string[] = []): this {
    const { isSame, renames } = this.#setting
    const names = renames.columns.get(this.old.name)
    const { pairs, ...columns } = pairUp(this.old.columns, this.wanted.columns, (old, wanted) => {
      return nameAfter(names, old.name) === wanted.name
    })
    this.#columns = columns
    this.#renamed.clear()
    this.#unsettled.clear()
    for (const [old, wanted] of pairs) if (old.name !== wanted.name) this.#renamed.set(old.name, wanted.name)
    this.#leaveKeyColumns()

    for (const { name } of this.#columns.removed) this.#unsettled.add(name)
    this.#kept = []
    // Generated columns come last, because their fate depends on that of the columns that they read.
    for (const [given, wanted] of pairs.toSorted(([one], [other]) => Number(!!one.as) - Number(!!other.as))) {
      const old = this.#afterRenames(given)
      const isRetyped = !hasSameType(isSame, old, wanted)
      if (old.as && wanted.as) {
        if (isRetyped || !agreeIn(isSame, [old, wanted], 'as', 'stored', 'null') || this.#isUnsettled(given.as)) {
          this.#columns.removed.push(given)
          this.#columns.added.push(wanted)
          this.#unsettled.add(given.name)
          continue
        }
      } else if (this.#hasNoCommand([old, wanted]) || (isRetyped && pinned.includes(wanted.name)))
        this.leftAlone.add(wanted.name)
      else if (isRetyped || (given.enum && renames.values.get(given.enum.name)?.size)) this.#unsettled.add(given.name)
      this.#kept.push([old, wanted])
    }
    this.#matchIndexes()
    return this
  }

  #afterRenames(column: ColumnStructure): ColumnStructure {
    const { renames, enumNames } = this.#setting
    const renamed = { ...column, name: this.nameOf(column.name), as: column.as && this.#renamedIn(column.as) }
    const type = column.enum?.name
    return type ? afterEnumRenames(renamed, enumNames.get(type) ?? type, renames.values.get(type)) : renamed
  }

  #renamedIn(sql: string): string {
    return withColumnsRenamed(sql, this.#renamed)
  }

  #isUnsettled(...texts: (string | undefined)[]): boolean {
    return texts.some((sql) => mentions(sql, this.#unsettled))
  }

  #hasNoCommand([old, wanted]: ColumnPair): boolean {
    const isKey = old.primaryKey && !old.null && wanted.null
    return isKey || old.serial !== wanted.serial || old.attributes !== wanted.attributes || !old.as !== !wanted.as
  }

  /**
   * A column of a primary key that cannot change neither goes nor comes. Nor does a column go that has a constraint
   * without a name, which no command could put back.
   */
  #leaveKeyColumns(): void {
    const keepsKey = !this.reachesPrimaryKey
    const hasUnnamed = (name: string): boolean =>
      [...this.old.foreignKeys, ...this.old.uniques].some((each) => !each.name && each.columns.includes(name)) ||
      this.old.checks.some((check) => !check.name && mentions(check.expression, [name]))
    const left = [
      ...this.#columns.removed.filter((column) => (keepsKey && column.primaryKey) || hasUnnamed(column.name)),
      ...this.#columns.added.filter((column) => keepsKey && column.primaryKey && column.serial),
    ]
    for (const { name } of left) this.leftAlone.add(name)
    this.#columns.removed = this.#columns.removed.filter((column) => !left.includes(column))
    this.#columns.added = this.#columns.added.filter((column) => !left.includes(column))
  }

  /** The name of an index after its table and columns are renamed, which changes only if it is the default one. */
  #nameAfterRenames(index: IndexStructure): string | undefined {
    const defaultName = (table: string, columns: readonly string[]): string =>
      indexName(
        unqualified(table),
        columns.map((text) => ({ text, expression: false })),
      )
    const renamed = defaultName(
      this.wanted.name,
      index.columns.map((column) => this.nameOf(column)),
    )
    if (index.name === defaultName(this.old.name, index.columns)) return renamed
    // A name that only becomes the default one would be changed by the rollback.
    return index.name === renamed ? undefined : index.name
  }

  #matchIndexes(): void {
    const removed = this.#columns.removed.map(({ name }) => name)
    const isAlike = (old: IndexStructure, wanted: IndexStructure): boolean => {
      const isPlain = !old.where && old.columns.every((key) => this.old.columns.some(({ name }) => name === key))
      // A database rebuilds a plain index when its column changes type, but may print an expression differently.
      if (isPlain ? mentions(old.definition, removed) : this.#isUnsettled(old.definition)) return false
      const renamed = { ...old, name: wanted.name, definition: this.#renamedIn(old.definition) }
      return this.#setting.isSame({ indexes: [renamed] }, { indexes: [wanted] })
    }
    const names = new Map(this.old.indexes.map((index) => [index, this.#nameAfterRenames(index)]))
    this.#indexes = pairUp(
      this.old.indexes,
      this.wanted.indexes,
      (old, wanted) => names.get(old) === wanted.name && isAlike(old, wanted),
      (old, wanted) => names.get(old) !== undefined && isAlike(old, wanted),
    )
  }

  #matchUniques() {
    const removed = this.#columns.removed.map(({ name }) => name)
    return pairUp(named(this.old.uniques), named(this.wanted.uniques), (old, wanted) => {
      const renamed = { ...old, columns: old.columns.map((column) => this.nameOf(column)) }
      const stays = !old.columns.some((column) => removed.includes(column))
      return stays && this.#setting.isSame({ uniques: [renamed] }, { uniques: [wanted] })
    })
  }

  /** Whether a foreign key that points at these columns can stay in place. */
  #canBeReferenced(columns: readonly string[]): boolean {
    const isTarget = (keys: readonly string[]): boolean =>
      columns.every((column) => keys.slice(0, columns.length).includes(column))
    if (columns.some((column) => this.#unsettled.has(column))) return false
    const removed = [...this.#indexes.removed, ...this.#matchUniques().removed]
    return isTarget(this.old.info.primaryKey) || !removed.some((each) => isTarget(each.columns))
  }

  /** What is removed before anything is renamed, what is added afterwards, and the constraints to validate. */
  members(
    changes: ReadonlyMap<string, TableChange>,
    dropped: readonly string[],
  ): { removed: Members; added: Members; validations: PlainCall[] } {
    const { isSame } = this.#setting
    const { old, wanted } = this
    type Validated = { readonly name: string | undefined; readonly validated: boolean }
    const canStay = (one: Validated, other: Validated): boolean =>
      (other.validated || !one.validated) && (old.name === wanted.name || !NAMED_FOR_TABLE.test(`${one.name}`))
    const keys = pairUp(named(old.foreignKeys), named(wanted.foreignKeys), (one, other) => {
      const target = changes.get(one.toTable)
      if (!canStay(one, other) || one.columns.some((column) => this.#unsettled.has(column))) return false
      if (target ? !target.#canBeReferenced(one.toColumns) : dropped.includes(one.toTable)) return false
      const renamed: ForeignKeyDescription = {
        ...one,
        columns: one.columns.map((column) => this.nameOf(column)),
        toTable: target?.wanted.name ?? one.toTable,
        toColumns: one.toColumns.map((column) => target?.nameOf(column) ?? column),
        validated: other.validated,
      }
      return isSame({ foreignKeys: [renamed] }, { foreignKeys: [other] })
    })
    const checks = pairUp(named(old.checks), named(wanted.checks), (one, other) => {
      const renamed = { ...one, expression: this.#renamedIn(one.expression), validated: other.validated }
      return (
        canStay(one, other) && !this.#isUnsettled(one.expression) && isSame({ checks: [renamed] }, { checks: [other] })
      )
    })
    const exclusions = pairUp(old.exclusions, wanted.exclusions, (one, other) => {
      const renamed = {
        ...one,
        expression: this.#renamedIn(one.expression),
        where: one.where && this.#renamedIn(one.where),
      }
      return !this.#isUnsettled(one.expression, one.where) && isSame({ exclusions: [renamed] }, { exclusions: [other] })
    })
    const uniques = this.#matchUniques()
    const side = (which: 'removed' | 'added', table: TableStructure): Members => ({
      table,
      columns: table.columns.filter((column) => this.#columns[which].includes(column)),
      indexes: this.#indexes[which],
      foreignKeys: keys[which],
      checks: checks[which],
      uniques: uniques[which],
      exclusions: exclusions[which],
    })
    const validations = [...keys.pairs, ...checks.pairs]
      .filter(([one, other]) => other.validated && !one.validated)
      .map(([, { name }]) => call('validateConstraint', wanted.name, name))
    const added = side('added', wanted)
    // A column that is added where the key cannot change comes as an ordinary one.
    const table = this.reachesPrimaryKey ? wanted : { ...wanted, primaryKey: [] }
    return { removed: side('removed', old), added: { ...added, table }, validations }
  }

  /**
   * A serial column's sequence is named after its table and column, but follows only a rename of the table, and only for
   * the key. These calls rename the other sequences, and come before any other rename.
   */
  sequenceRenames(): PlainCall[] {
    return this.#kept.flatMap(([old, wanted]) => {
      const [from, to] = [old, wanted].map(
        ({ serial, default: sql }) => serial && SEQUENCE.exec(`${sql}`.replaceAll("''", "'")),
      )
      const follows = this.old.info.primaryKey[0] === wanted.name && !this.#renamed.has(wanted.name)
      if (!from || !to || from[1] === to[1] || follows) return []
      const rename = (one: string[], other: string[]): PlainCall[] =>
        executing([`ALTER SEQUENCE ${one[1]} RENAME TO ${other[2]}`])
      return reversible(rename(from, to), rename(to, from))
    })
  }

  /** The calls that rename columns and indexes, once the table has its new name. */
  renameCalls(): PlainCall[] {
    const { old, wanted } = this
    const isKept = (name: string): boolean => !this.#columns.removed.some((column) => column.name === name)
    const columns = new Map([...this.#renamed].filter(([from]) => isKept(from)))
    const indexes = new Map(this.#indexes.pairs.map(([one, other]) => [`${this.#nameAfterRenames(one)}`, other.name]))
    const namesOf = (items: readonly { name: string }[]): string[] => items.map(({ name }) => name)
    return [
      ...inFreeOrder(columns, namesOf(old.columns)).map((names) => call('renameColumn', wanted.name, ...names)),
      ...inFreeOrder(indexes, namesOf(old.indexes)).map((names) => call('renameIndex', wanted.name, ...names)),
    ]
  }

  /** The calls that change the columns that stay, and the table's comment. */
  changes(): { calls: PlainCall[]; warnings: string[] } {
    const { old, wanted } = this
    const all = this.#kept
      .filter(([, { name }]) => !this.leftAlone.has(name))
      .map((pair) => columnChanges(this.#setting.isSame, wanted.name, pair))
    const comment = { from: old.comment ?? null, to: wanted.comment ?? null }
    return {
      calls: [
        ...all.flatMap((each) => each.calls),
        ...(comment.from === comment.to ? [] : [call('changeTableComment', wanted.name, comment)]),
      ],
      warnings: all.flatMap((each) => each.warnings),
    }
  }
}

/** SQLite allows constraints without a name, which no command makes. */
export const named = <Constraint extends { readonly name: string | undefined }>(
  constraints: readonly Constraint[],
): Constraint[] => constraints.filter(({ name }) => name !== undefined)
