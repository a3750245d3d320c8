import { eachDatabase } from '@joinery/testkit'
import { afterCommit, afterDestroy, belongsTo, hasAndBelongsToMany, hasMany, validates } from 'joinery'
import { describe, expect, it } from 'vitest'
import { define, names, rowsIn } from '../associations/support.ts'
import { office } from '../office.ts'
import { refuses, rolledBack } from '../support.ts'

eachDatabase((env) => {
  describe('soft deletion', () => {
    async function soft() {
      const db = await office(env)
      const heard = []
      const softDelete = 'deletedAt'
      const File = define(
        db,
        'File',
        ['id', 'name', 'deletedAt'],
        { desk: belongsTo(), name: validates({ uniqueness: true }), hear: [afterDestroy(), afterCommit()] },
        { softDelete },
      )
      File.prototype.hear = function () {
        if (this.isDestroyed) heard.push(this.name)
      }
      const Note = define(db, 'Note', ['id', 'deskId'])
      const Loan = define(
        db,
        'Loan',
        ['id', 'note', 'deletedAt'],
        { desk: belongsTo(), file: belongsTo() },
        { softDelete },
      )
      const members = {
        files: hasMany({ dependent: 'destroy' }),
        notes: hasMany({ dependent: 'destroy' }),
        shared: hasAndBelongsToMany({ className: 'File' }),
        loans: hasMany({ dependent: 'deleteAll' }),
        lent: hasMany({ through: 'loans', source: 'file' }),
      }
      const Desk = define(db, 'Desk', ['id', 'deletedAt'], members, { softDelete })
      const files = await File.createAll([{ name: 'a' }, { name: 'b' }])
      const desk = await Desk.create({ files, shared: files, notes: [Note.build()] })
      return { db, File, Desk, Note, Loan, desk, files, heard }
    }

    it('hides a destroyed row, keeps its links, and restores it', async () => {
      const {
        db,
        File,
        desk,
        files: [a],
        heard,
      } = await soft()
      const copy = await File.find(1)
      await rolledBack(db, () => a.destroy())
      expect([a.isDestroyed, a.deletedAt, heard.splice(0)]).toEqual([false, null, ['a']])
      await a.destroy()
      await copy.destroy()
      expect([
        a.isDestroyed,
        heard,
        await File.pluck('name'),
        names(await desk.shared),
        await File.withDeleted().count(),
      ]).toEqual([true, ['a', 'a'], ['b'], ['b'], 2])
      await refuses(() => File.create({ name: 'a' }), 'RecordInvalid', 'by a deleted record')
      await refuses(() => desk.shared.add(1), 'RecordNotFound')
      await desk.shared.clear()
      await copy.update({ deletedAt: null })
      expect([copy.isDestroyed, names(await desk.shared.reload())]).toEqual([false, ['a']])
      expect([await File.deleteAll(), await File.withDeleted().deleteAll(), await File.withDeleted().count()]).toEqual([
        2, 0, 2,
      ])
    })

    it('takes soft dependents along, and leaves the others to the purge', async () => {
      const { db, Desk, File, Note, desk, files } = await soft()
      await desk.lent.add(files[0])
      await Desk.create()
      expect(await Desk.all().purge()).toEqual([])
      await desk.destroy()
      expect([await File.count(), await Note.count(), await rowsIn(db, 'select count(*) from desks_files')]).toEqual([
        0,
        1,
        ['2'],
      ])
      await File.withDeleted().where({ id: 1 }).updateAll({ deletedAt: null })
      await refuses(() => Desk.all().purge(), 'InvalidForeignKey', 'not deleted')
      await File.destroyAll()
      expect(await Desk.all().purge()).toHaveLength(1)
      for (const [table, count] of Object.entries({ desks: 1, files: 0, notes: 0, loans: 0, desks_files: 0 }))
        expect(await rowsIn(db, `select count(*) from ${table}`), table).toEqual([`${count}`])
    })

    it('brings back a deleted link record, with its data', async () => {
      const {
        Loan,
        desk,
        files: [a],
      } = await soft()
      await desk.loans.create({ file: a, note: 'kept' })
      await desk.lent.delete(a)
      await desk.lent.add(a)
      expect(await Loan.withDeleted().pluck('note', 'deletedAt')).toEqual([['kept', null]])
    })

    it('refuses an owner that could not wait for its dependents', async () => {
      const { db } = await soft()
      await refuses(
        () => define(db, 'Desk', ['id'], { files: hasMany({ dependent: 'destroy' }) }).count(),
        'ConfigurationError',
        'softDelete',
      )
      expect(await define(db, 'Desk', ['id', 'deletedAt']).deleteAll()).toBe(1)
    })
  })
})
