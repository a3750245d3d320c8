import type { Path } from '../mapping/path.ts'
import { allOf, type Sql } from '../query/query.ts'
import { keyOfMember, noSuchMembers } from '../reading/member-ids.ts'
import { jsonHydrator } from '../reading/members-as-json.ts'
import { isRecord, type PendingMembers, type RecordOrId } from '../records/pending-members.ts'
import { dialectOf } from '../sql/dialect.ts'
import { type Select, selecting } from '../sql/kysely.ts'
import { rowsOf } from '../sql/members.ts'
import { keyOfAll, operandOf, operandsOf } from '../sql/operand.ts'
import { jsonRow, rowsIn, valueOutput } from '../sql/outputs.ts'
import { fromWhere } from '../sql/row-set.ts'
import type { SqlFragment, StatementBuilder } from '../sql/statement-builder.ts'
import type { NewJoinRows } from '../sql/write-dialect.ts'
import type { Model } from '../types/forward.ts'
import { assignmentsOf, buildAssignments } from '../writing/compile-change.ts'
import { type JoinRowsWrite, joinRowsWriteOf } from '../writing/write.ts'

/** The saved records and ids that a new owner was given for a join table. */
export class GivenLinks {
  readonly path: Path
  /** The primary key of the member of each link. */
  readonly keys: readonly unknown[]
  /** Those that came as ids. The owner's statement looks them up. */
  readonly ids: readonly unknown[]
  readonly #members = new Map<unknown, Model>()
  /** The members in order, where they were pushed, and one may come twice. */
  readonly #pushed: readonly Model[] | undefined

  constructor(path: Path, entries: readonly RecordOrId[], { replacing }: PendingMembers) {
    this.path = path
    const keys = entries.map((entry) => {
      const key = keyOfMember(path, entry)
      if (isRecord(entry) && !this.#members.has(key)) this.#members.set(key, entry)
      return key
    })
    this.keys = replacing ? [...new Set(keys)] : keys
    this.ids = this.keys.filter((key) => !this.#members.has(key))
    this.#pushed = replacing ? undefined : entries.filter(isRecord)
  }

  get members(): readonly Model[] {
    return this.#pushed ?? this.keys.map((key) => this.#members.get(key) as Model)
  }

  get write(): JoinRowsWrite {
    const keys = this.keys.map((key) => this.path.foreignKeyValue(1, key))
    return joinRowsWriteOf(this.path, null, { add: { keys, onlyMissing: false } })
  }

  /** The query of the rows that the ids name, among those that the caller can read. */
  lookup(builder: StatementBuilder): SqlFragment<{ rows: Select; count: Sql }> {
    const { id, target, targetKey } = this.path
    const [list, count] = [builder.bindList(targetKey, this.ids), builder.bind(this.ids.length)]
    const all = fromWhere(builder, rowsOf(builder, allOf(target.model)))
    const build = (): { rows: Select; count: Sql } => {
      const row = jsonRow(
        builder,
        operandsOf(target).map((operand) => valueOutput(builder, operand, { inJson: true }).build()),
      )
      const named = builder.dialect.inList(operandOf(target, targetKey).build(), builder.slot(list), targetKey)
      return { rows: selecting(all.build().where(named), [row]), count: builder.slot(count) }
    }
    return { key: `lookup ${id} ${all.key}`, build }
  }

  /** Takes the rows that `lookup` found, and throws if an id named none. */
  takeFound(json: unknown): void {
    const { target } = this.path
    const hydrate = jsonHydrator({ dialect: dialectOf(target.view) }, target)
    for (const member of rowsIn(json, target.selected.length, 'list').map(hydrate))
      this.#members.set(keyOfMember(this.path, member), member)
    const missing = this.ids.filter((id) => !this.#members.has(id))
    if (missing.length > 0) throw noSuchMembers(this.path, missing)
  }
}

export function newJoinRows(builder: StatementBuilder, { path, add, values }: JoinRowsWrite): SqlFragment<NewJoinRows> {
  const [{ table, to: ownerColumn }, { from: memberColumn }] = path.hops
  const others = assignmentsOf(builder, values, { table })
  const list = builder.bind(memberColumn.codec.encodeList(add?.keys ?? []))
  return {
    key: `links ${path.id} ${keyOfAll(others)}`,
    build: () => ({ table, ownerColumn, memberColumn, members: builder.slot(list), values: buildAssignments(others) }),
  }
}
