import type { BoundStatement } from '@joinery/database'
import { type Compilable, sql } from 'kysely'
import type { Path } from '../mapping/path.ts'
import { allOf, type Sql } from '../query/query.ts'
import { keyOfMember, noSuchMembers } from '../reading/member-ids.ts'
import { jsonHydrator } from '../reading/members-as-json.ts'
import { isRecord, type RecordOrId } from '../records/pending-members.ts'
import { builderFor } from '../sql/builder-for.ts'
import type { Pipeline } from '../sql/dialect.ts'
import { selecting } from '../sql/kysely.ts'
import { rowsOf } from '../sql/members.ts'
import { operandOf, operandsOf } from '../sql/operand.ts'
import { jsonRow, rowsIn, valueOutput } from '../sql/outputs.ts'
import { fromWhere } from '../sql/row-set.ts'
import type { SqlFragment, StatementBuilder } from '../sql/statement-builder.ts'
import type { Model } from '../types/forward.ts'
import { bindStamps } from './join-statements.ts'

/** The links of an owner that is being inserted, to saved records and to ids, in a join table. */
export class FirstLinks {
  /** The JSON of the rows that the ids name. The statement fails if one names none, so nothing is left to decide. */
  readonly lookup: SqlFragment<Sql> | undefined
  readonly #path: Path
  readonly #builder: StatementBuilder
  readonly #keys: readonly unknown[]
  readonly #members = new Map<unknown, Model>()
  /** The members in order, where one may come twice. */
  readonly #pushed: readonly Model[] | undefined
  /** Where the owner's statement has the keys already: they are all ids, which `lookup` has bound. */
  readonly #keysAt: number | undefined

  /** `builder` is that of the owner's statement. */
  constructor(builder: StatementBuilder, path: Path, entries: readonly RecordOrId[], once: boolean) {
    this.#path = path
    this.#builder = builder
    const keys = entries.map((entry) => {
      const key = keyOfMember(path, entry)
      if (isRecord(entry) && !this.#members.has(key)) this.#members.set(key, entry)
      return key
    })
    this.#keys = once ? [...new Set(keys)] : keys
    this.#pushed = once ? undefined : entries.filter(isRecord)
    const ids = this.#ids
    if (ids.length === 0) return
    const { targetKey, hops } = path
    const list = builder.bindList(targetKey, ids)
    this.lookup = this.#lookUp(list, builder.bind(ids.length))
    const isAlike = targetKey.info.castType === hops[1].from.info.castType
    if (isAlike && ids.length === this.#keys.length) this.#keysAt = list
  }

  /** The insert of the links, for a statement of `builder`. `ownerKey` may be a column of the one row of `table`. */
  insert(builder: StatementBuilder, ownerKey: () => Sql, table?: string): SqlFragment<Compilable> {
    const { id, hops, linkStamps } = this.#path
    const member = hops[1].from
    const stamps = bindStamps(builder, this.#path)
    const bound = builder === this.#builder ? this.#keysAt : undefined
    const list =
      bound ?? builder.bind(member.codec.encodeList(this.#keys.map((key) => this.#path.foreignKeyValue(1, key))))
    const build = (): Compilable => {
      // In the list of values, the items cost the server less than as a table to join.
      const items = builder.dialect.listTable(builder.slot(list), member)
      const values = sql.join([ownerKey(), ...stamps.map((at) => builder.slot(at)), items])
      return builder.view.db.kysely
        .insertInto(hops[0].table.name)
        .columns([hops[0].to, ...linkStamps, member].map(({ info }) => info.name))
        .expression(table ? sql`select ${values} from ${sql.id(table)}` : sql`select ${values}`)
    }
    return { key: `first links ${id} ${bound}`, build }
  }

  /** The same as a statement that follows the owner's. */
  insertAfter(): BoundStatement {
    const { owner, hops, statements } = this.#path
    const builder = builderFor(owner.view)
    const { key, build } = this.insert(builder, () => (builder.dialect.pipeline as Pipeline).kept(hops[0].to))
    return builder.build(statements, key, { kind: 'write' }, build)
  }

  /** Takes what `lookup` gave. */
  members(json: unknown): readonly Model[] {
    const { target } = this.#path
    if (this.lookup) {
      const hydrate = jsonHydrator(this.#builder, target)
      for (const row of rowsIn(json, target.attributes.length + 1, true)) {
        const member = hydrate(row.slice(1))
        this.#members.set(keyOfMember(this.#path, member), member)
      }
    }
    return this.#pushed ?? this.#keys.map((key) => this.#members.get(key) as Model)
  }

  /** What to throw in place of `error`, if that is the failure of `lookup`. */
  refusal(error: unknown): Error | undefined {
    const { association, target, targetKey } = this.#path
    const found = this.#builder.dialect.pipeline?.foundOnly(error)
    if (found?.name !== association.index) return undefined
    const decode = valueOutput(this.#builder, operandOf(target, targetKey), true).decoder()
    const keys = new Set(found.keys.map((key) => decode(key as never)))
    return noSuchMembers(
      this.#path,
      this.#ids.filter((id) => !keys.has(id)),
    )
  }

  get #ids(): unknown[] {
    return this.#keys.filter((key) => !this.#members.has(key))
  }

  #lookUp(list: number, count: number): SqlFragment<Sql> {
    const builder = this.#builder
    const { association, target, targetKey } = this.#path
    const all = fromWhere(builder, rowsOf(builder, allOf(target.model)))
    const build = (): Sql => {
      const { dialect } = builder
      const items = operandsOf(target).map((operand) => valueOutput(builder, operand, true).build())
      const row = jsonRow(builder, [items[targetKey.index], ...items])
      const named = dialect.inList(operandOf(target, targetKey).build(), builder.slot(list), targetKey, false)
      const rows = selecting(all.build().where(named), [row])
      return (dialect.pipeline as Pipeline).ifAllFound(rows, builder.slot(count), association.index)
    }
    return { key: `lookup ${association.index} ${all.key}`, build }
  }
}
