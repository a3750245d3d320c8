import { eachDatabase } from '@joinery/testkit'
import { afterCommit, afterDestroy, belongsTo, hasAndBelongsToMany, hasMany, validates } from 'joinery'
import { describe, expect, it } from 'vitest'
import { define, names, rowsIn, withTables } from '../associations/support.ts'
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

  describe('a soft-deleted record in hand', () => {
    async function posts(options = { softDelete: 'deletedAt' }) {
      const db = await withTables(
        env,
        'create table posts ($id, deleted_at timestamp)',
        'create table tags ($id, name text)',
        'create table audits ($id, post_id integer, tag_id integer, subject_type text, subject_id integer)',
        'create table posts_tags (post_id integer, tag_id integer)',
      )
      const Tag = define(db, 'Tag', ['id', 'name'])
      const Audit = define(db, 'Audit', ['id'], {
        post: belongsTo(),
        tag: belongsTo(),
        subject: belongsTo({ polymorphic: true }),
      })
      const members = {
        audits: hasMany(),
        tags: hasAndBelongsToMany(),
        audited: hasMany({ through: 'audits', source: 'tag' }),
        hear: afterDestroy(),
      }
      const Post = define(db, 'Post', ['id', 'deletedAt'], members, options)
      Post.prototype.hear = () => {}
      return { db, Post, Tag, Audit, post: await Post.create() }
    }

    describe.each([
      ['post', 'post_id'],
      ['subject', 'subject_id'],
    ])('as the %s of another', (name, column) => {
      const ROUTES = {
        create: (Audit, post) => Audit.create({ [name]: post }),
        createAll: (Audit, post) => Audit.createAll([{ [name]: post }]),
        findOrCreateBy: (Audit, post) => Audit.findOrCreateBy({ [name]: post }),
        update: async (Audit, post) => (await Audit.create()).update({ [name]: post }),
        set: async (Audit, post) => {
          const audit = Audit.build()
          await audit[name].set(post)
          await audit.save()
        },
      }
      const pointers = (db) => rowsIn(db, `select ${column} from audits where ${column} is not null order by id`)

      it.each(Object.keys(ROUTES))('is stored by %s, in its afterDestroy and later', async (route) => {
        const { db, Post, Audit, post } = await posts()
        const others = await Post.createAll([{}, {}])
        await Post.where({ id: 3 }).deleteAll()
        await others[0].destroy()
        Post.prototype.hear = function () {
          return ROUTES[route](Audit, this)
        }
        await post.destroy()
        await ROUTES[route](Audit, others[0])
        await ROUTES[route](Audit, await Post.withDeleted().find(3))
        expect(await pointers(db)).toEqual(['1', '2', '3'])
      })

      it('is refused once its row is really gone', async () => {
        const { db, Post, Audit, post } = await posts()
        await post.destroy()
        const [purged] = await Post.all().purge()
        for (const route of Object.values(ROUTES)) await refuses(() => route(Audit, purged), 'RecordNotSaved')
        expect(await pointers(db)).toEqual([])
      })

      it('is refused where its model has no soft deletion', async () => {
        const { db, Audit, post } = await posts({})
        await post.destroy()
        for (const route of Object.values(ROUTES)) await refuses(() => route(Audit, post), 'RecordNotSaved')
        expect(await pointers(db)).toEqual([])
      })
    })

    it.each(['tags', 'audited', 'audits'])('can have its %s edited', async (name) => {
      const { Post, Tag, Audit, post } = await posts()
      const [a, b, c] = await (name === 'audits' ? Audit : Tag).createAll([{}, {}, {}])
      await post.destroy()
      await post[name].push(a)
      await post[name].add(b.id)
      await post[name].replace([b, c])
      await post[name].create()
      await post[name].delete(b)
      await post.update({ deletedAt: null })
      expect(await (await Post.find(1))[name].ids()).toEqual([3, 4])
    })

    it('cannot gain members once it is purged', async () => {
      const { Post, Tag, post } = await posts()
      const tag = await Tag.create()
      await post.destroy()
      const [purged] = await Post.all().purge()
      await refuses(() => purged.tags.push(tag), 'RecordNotSaved')
      await refuses(() => purged.audits.create(), 'RecordNotSaved')
    })
  })
})
