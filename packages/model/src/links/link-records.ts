import type { Association } from '../declarations/association.ts'
import type { Field } from '../declarations/definition.ts'
import { read, write } from '../mapping/attribute.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { membersOf, unscopedMembership, withoutLimit } from '../query/membership.ts'
import { columnIs, type Membership, narrowed, queryWith, unscope } from '../query/query.ts'
import { readRecords } from '../reading/records.ts'
import { buildIn } from '../records/attributes.ts'
import { keyFor, markParentSaved, setInverseInstance } from '../records/belongs-to.ts'
import { loadedOf } from '../records/loaded-members.ts'
import { identityOf, isDestroyed, isNew, setValue } from '../records/state.ts'
import type { Model } from '../types/forward.ts'
import { deleteAll, updateAll } from '../writing/bulk-change.ts'
import { insertRows } from '../writing/bulk-insert.ts'
import { destroyInUnit } from '../writing/destroy.ts'
import { saveAllInUnit, saveInUnit } from '../writing/save.ts'
import type { UnitOfWork } from '../writing/unit-of-work.ts'
import { hasBehavior } from '../writing/validation.ts'
import { Links, type Removal } from './links.ts'
import { positionAttribute } from './positions.ts'

/** Links as records of a model of their own, behind `through`. They are validated, and their hooks run. */
export class LinkRecords extends Links {
  readonly #throughAssociations = this.path.association.throughAssociations as NonNullable<
    Association['throughAssociations']
  >
  readonly #memberKey = this.#throughAssociations.source.foreignKey as Field

  protected async link(members: readonly Model[], unit: UnitOfWork): Promise<void> {
    await this.saveMembers(members, unit)
    const { path } = this
    const { through, source } = this.#throughAssociations
    const mapping = await mappingOf(through.target)
    const [{ to, types }] = path.hops
    const { scope } = this.#through
    const saved = members.filter((member) => !isNew(member))
    const positions = await this.positionsFor(saved)
    const position = this.list && positionAttribute(mapping, this.list)
    const links = this.pointersTo(saved).map((key, at) => {
      const link = buildIn([scope], undefined, 'push')
      for (const { column, value } of [{ column: to, value: path.foreignKeyValue(0, this.ownerKey) }, ...types])
        write(link, mapping.attributeOfColumn(column.info.name) as Field, value)
      write(link, this.#memberKey, key)
      if (position) write(link, position, positions?.[at])
      return link
    })
    if (!links.some((link) => hasBehavior(mapping, link))) {
      await insertRows(
        mapping,
        links.map((link) => mapping.attributes.map((attribute) => read(link, attribute))),
      )
      return
    }
    setInverseInstance(through, this.owner, links)
    if (!source.scope) for (const [at, link] of links.entries()) markParentSaved(link, source, saved[at])
    await saveAllInUnit(mapping, links, unit)
  }

  protected async linkMissing(members: readonly Model[], unit: UnitOfWork): Promise<void> {
    await this.saveMembers(members, unit)
    const missing = async (): Promise<Model[]> => {
      const linked = await this.linkedAmong(members)
      return members.filter((member) => !linked.has(identityOf(this.path.target, member)))
    }
    const unlinked = await missing()
    // Where keys have several spellings, only the database can tell whose a link is.
    const groups = this.path.hasInexactKeys ? unlinked.map((member) => [member]) : [unlinked]
    let restored = false
    for (const group of groups) if (await this.#restore(group, unit)) restored = true
    await this.link(restored ? await missing() : unlinked, unit)
  }

  /** Brings back the newest soft-deleted link record of each member, with its data. Gives whether there was any. */
  async #restore(members: readonly Model[], unit: UnitOfWork): Promise<boolean> {
    const { through, source } = this.#throughAssociations
    const mark = through.target.softDeleteColumn
    if (!mark || members.length === 0) return false
    const all = unscope(
      queryWith(membersOf(withoutLimit(this.#through), this.owner), { usePrimary: true }),
      'softDelete',
    )
    const { target } = this.path
    const type = source.foreignType ? [columnIs(source.foreignType, target.model.baseName)] : []
    const deleted = narrowed(
      all,
      {
        is: 'points',
        association: source,
        target: target.model,
        keys: members.map((member) => keyFor(source, member)),
      },
      ...type,
    )
    const links = await readRecords(queryWith(deleted, { reordered: true }))
    // The links of a single member may spell its key in several ways.
    const newest =
      members.length === 1
        ? links.slice(-1)
        : [...new Map(links.map((link) => [read(link, this.#memberKey), link])).values()]
    const { session } = this.engine
    const mapping = await mappingOf(through.target)
    for (const link of newest) {
      setValue(link, mapping.attributes[mark.index], null, session)
      await saveInUnit(link, unit)
    }
    return newest.length > 0
  }

  protected async unlink(keys: readonly unknown[], { destroy, passed }: Removal, unit: UnitOfWork): Promise<number> {
    const { association } = this.path
    const { dependent } = association.options
    const all = queryWith(membersOf(unscopedMembership(this.#through), this.owner), {
      usePrimary: true,
      skippedScopes: this.#through.scope.skippedScopes,
    })
    const links = narrowed(all, { is: 'link', query: this.members(keys) })
    if (!destroy && dependent !== 'destroy')
      return dependent === 'nullify'
        ? updateAll(links, [[this.#memberKey.column, null]])
        : deleteAll(links, unit.purging)
    const records = await readRecords(links)
    const held = [...(loadedOf(this.owner, association).records ?? []), ...passed]
    const { source } = this.#throughAssociations
    const byKey = new Map(held.map((member) => [keyFor(source, member), member]))
    for (const link of records) {
      const member = byKey.get(read(link, this.#memberKey))
      if (member && !source.scope) markParentSaved(link, source, member)
      await destroyInUnit(link, unit)
    }
    return records.filter(isDestroyed).length
  }

  get #through(): Membership {
    return this.membership.throughAssociations?.through as Membership
  }
}
