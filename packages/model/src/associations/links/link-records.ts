import type { Field } from '../../declare/definition.ts'
import { read, write } from '../../mapping/attribute.ts'
import { mappingOf } from '../../mapping/schema-view.ts'
import type { Model } from '../../model.ts'
import { destroyAll } from '../../record/destroying.ts'
import type { Run } from '../../record/run.ts'
import { saveInRun } from '../../record/saving.ts'
import { identityOf } from '../../record/state.ts'
import { insertRows } from '../../relation/inserting.ts'
import { allOf, columnIs, narrowed, type Query } from '../../relation/query.ts'
import { readValues } from '../../relation/reading.ts'
import { deleteAll, updateAll } from '../../relation/writing.ts'
import type { Association } from '../association.ts'
import { memberQuery } from '../fetching.ts'
import { buildIn } from '../staging.ts'
import { Links, type Removal } from './links.ts'

/** Links as records of a model of their own, behind `through`. They are validated, and their hooks run. */
export class LinkRecords extends Links {
  readonly #legs = this.path.association.legs as NonNullable<Association['legs']>
  readonly #memberKey = this.#legs.source.foreignKey as Field

  protected async link(members: readonly Model[], run: Run): Promise<void> {
    await this.saveMembers(members, run)
    const { through } = this.#legs
    const mapping = await mappingOf(through.target)
    const [{ to, types }] = this.path.hops
    const scope = through.scoped() ?? allOf(through.target)
    const links = this.keysOf(members).map((key) => {
      const link = buildIn(scope, undefined, 'push')
      for (const { column, value } of [{ column: to, value: this.ownerKey }, ...types])
        write(link, mapping.attributeOfColumn(column.info.name) as Field, value)
      write(link, this.#memberKey, key)
      return link
    })
    if (through.target.hasBehavior) for (const link of links) await saveInRun(link, run)
    else
      await insertRows(
        mapping,
        links.map((link) => mapping.attributes.map((attribute) => read(link, attribute))),
      )
  }

  protected async linkMissing(members: readonly Model[], run: Run): Promise<void> {
    await this.saveMembers(members, run)
    const { target, targetKey } = this.path
    const stored = await readValues(this.#linksTo(this.keysOf(members)), [this.#memberKey])
    const linked = new Set(stored.map((key) => targetKey.codec.cast(key)))
    await this.link(
      members.filter((member) => !linked.has(identityOf(target, member))),
      run,
    )
  }

  protected async unlink(keys: readonly unknown[], { destroy }: Removal, run: Run): Promise<void> {
    const { dependent } = this.path.association.options
    const links = this.#linksTo(keys)
    if (destroy || dependent === 'destroy') await destroyAll(links, run)
    else if (dependent === 'nullify') await updateAll(links, [[this.#memberKey.column, null]])
    else await deleteAll(links)
  }

  #linksTo(keys: readonly unknown[]): Query {
    const { through, source } = this.#legs
    const ofType = source.foreignType ? [columnIs(source.foreignType, this.path.target.model.baseName)] : []
    const links = {
      ...memberQuery(through, this.owner),
      limit: undefined,
      offset: undefined,
      distinct: false,
      preloads: [],
      fresh: true,
    }
    return narrowed(links, columnIs(this.#memberKey, keys), ...ofType)
  }
}
