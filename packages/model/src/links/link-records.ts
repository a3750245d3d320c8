import type { Association } from '../declarations/association.ts'
import type { Field } from '../declarations/definition.ts'
import { read, write } from '../mapping/attribute.ts'
import { mappingOf } from '../mapping/schema-view.ts'
import { membersOf, unscopedMembership, withoutLimit } from '../query/membership.ts'
import { columnIs, type Membership, narrowed, type Query, queryWith } from '../query/query.ts'
import { readRecords } from '../reading/records.ts'
import { buildIn, castChanges } from '../records/attributes.ts'
import { keyFor, markParentSaved, setInverseInstance } from '../records/belongs-to.ts'
import { recordsInHand } from '../records/loaded-members.ts'
import { isNew } from '../records/state.ts'
import { shortcuts } from '../shortcuts.ts'
import type { Model } from '../types/forward.ts'
import { destroyThrough } from '../writing/destroy.ts'
import { execute } from '../writing/execute.ts'
import { newRow, prepare } from '../writing/save.ts'
import { saveAllInUnit } from '../writing/save-batch.ts'
import type { UnitOfWork } from '../writing/unit-of-work.ts'
import { hasBehavior } from '../writing/validation.ts'
import { type Assignments, deleteOf, insertOf, updateOf } from '../writing/write.ts'
import { Links, type Removal } from './links.ts'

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
    const links = this.foreignKeysOf(saved).map((key) => {
      const link = buildIn([scope], undefined, 'push')
      for (const { column, value } of [{ column: to, value: path.foreignKeyValue(0, this.ownerKey) }, ...types])
        write(link, mapping.attributeOfColumn(column.info.name) as Field, value)
      write(link, this.#memberKey, key)

      return link
    })
    if (shortcuts.batchInsert && !links.some((link) => hasBehavior(mapping, link))) {
      // No code will see these records, so the insert need not give them their keys.
      await prepare(mapping, links)
      await execute(
        insertOf(
          mapping,
          links.map((link) => newRow(mapping, link, castChanges(mapping, link))),
          {},
        ),
      )
      return
    }
    setInverseInstance(through, this.owner, links)
    if (!source.scope) for (const [at, link] of links.entries()) markParentSaved(link, source, saved[at])
    await saveAllInUnit(mapping, links, unit)
  }

  protected async linkMissing(members: readonly Model[], unit: UnitOfWork): Promise<readonly Model[]> {
    await this.saveMembers(members, unit)
    const unlinked = await this.unlinkedAmong(members)
    // Where keys have several spellings, only the database can tell whose a link is.
    const groups = this.path.hasInexactKeys ? unlinked.map((member) => [member]) : [unlinked]
    let restored = false
    for (const group of groups) if (await this.#restore(group, unit)) restored = true
    await this.link(restored ? await this.unlinkedAmong(members) : unlinked, unit)
    return unlinked
  }

  /** Lets the link model's plugins bring back hidden link records of these members. Gives whether there was any. */
  async #restore(members: readonly Model[], unit: UnitOfWork): Promise<boolean> {
    const { through, source } = this.#throughAssociations
    const plugin = (await mappingOf(through.target)).plugins.find((each) => each.restore)
    if (!plugin?.restore || members.length === 0) return false
    const links = this.#pointingAt(
      queryWith(membersOf(withoutLimit(this.#through), this.owner), { usePrimary: true }),
      members.map((member) => keyFor(source, member)),
    )
    // The links of a single member may spell its key in several ways.
    return plugin.restore(links, members.length === 1 ? undefined : this.#memberKey, unit)
  }

  protected async unlink(keys: readonly unknown[], { destroy, passed }: Removal, unit: UnitOfWork): Promise<number> {
    const { association } = this.path
    const { dependent } = association.options
    const all = queryWith(membersOf(unscopedMembership(this.#through), this.owner), {
      usePrimary: true,
      skippedScopes: this.#through.scope.skippedScopes,
    })
    const { through, source } = this.#throughAssociations
    const links =
      this.keysNameLinks && !through.scope
        ? this.#pointingAt(all, keys)
        : narrowed(all, { is: 'link', query: this.members(keys) })
    const records = recordsInHand(this.owner, through)
    if (!destroy && dependent !== 'destroy') {
      const mapping = await mappingOf(links.model)
      const nulls: Assignments = new Map([[mapping.attributes[this.#memberKey.index], null]])
      const write =
        dependent === 'nullify'
          ? updateOf(mapping, links, nulls, { records })
          : deleteOf(mapping, links, { records, unit })
      return (await execute(write)).count
    }
    const byKey = new Map(
      recordsInHand(this.owner, association, passed).map((member) => [keyFor(source, member), member]),
    )
    return destroyThrough(await readRecords(links), records, unit, (link) => {
      const member = byKey.get(read(link, this.#memberKey))
      if (member && !source.scope) markParentSaved(link, source, member)
    })
  }

  protected removeRepeats(): boolean {
    return false
  }

  /** Those of the link records that lead to the members with these keys. */
  #pointingAt(links: Query, keys: readonly unknown[]): Query {
    const { source } = this.#throughAssociations
    const { model } = this.path.target
    return narrowed(
      links,
      { is: 'points', association: source, target: model, keys },
      ...(source.foreignType ? [columnIs(source.foreignType, model.baseName)] : []),
    )
  }

  get #through(): Membership {
    return this.membership.throughAssociations?.through as Membership
  }
}
