import { inspect } from 'node:util'
import { eachDatabase, sqlite } from '@joinery/testkit'
import { afterCommit, afterDestroy, afterSave, belongsTo, hasAndBelongsToMany, hasMany, Model } from 'joinery'
import { expect, it } from 'vitest'
import { define, rowsIn, withTables } from './associations/support.ts'
import { refuses } from './support.ts'

async function library(env, members = {}) {
  const db = await withTables(
    env,
    'create table shelves ($id, name text, lock_version integer default 0 not null)',
    'create table books ($id, name text, gone boolean default false, shelf_id integer)',
    'create table loans ($id, shelf_id integer, book_id integer); create table books_shelves (shelf_id integer, book_id integer)',
  )
  const Book = define(db, 'Book', ['id', 'name', 'gone'], { shelf: belongsTo(), ...members })
  const Loan = define(db, 'Loan', ['id'], { shelf: belongsTo(), book: belongsTo(), ...members })
  const Shelf = define(db, 'Shelf', ['id', 'name'], {
    books: hasMany({ dependent: 'destroy' }),
    loans: hasMany({ dependent: 'destroy' }),
    lent: hasMany({ through: 'loans', source: 'book' }),
    listed: hasAndBelongsToMany({ className: 'Book' }),
  })
  return { db, Shelf, Book, Loan }
}

eachDatabase((env) => {
  it.each([
    ['destroyAll', ({ Book }) => Book.destroyAll()],
    ["the owner's destroy", ({ shelf }) => shelf.destroy()],
    ["a collection's destroy", async ({ shelf }) => shelf.books.destroy(await shelf.books)],
    ['clear', ({ shelf }) => shelf.books.clear()],
    ['replace', ({ shelf }) => shelf.books.replace([])],
  ])('runs an overridden destroy once in %s', async (_, destroy) => {
    const { Shelf, Book } = await library(env)
    let calls = 0
    Book.prototype.destroy = function () {
      calls++
      return this.update({ gone: true })
    }
    const shelf = await Shelf.create({ books: [Book.build(), Book.build()] })
    await destroy({ Book, shelf })
    expect([await Book.pluck('gone'), calls, await shelf.books.size()]).toEqual([[true, true], 2, 2])
  })

  it('runs an overridden save by every way of saving, and lets it save again', async () => {
    const { db, Shelf, Book, Loan } = await library(env)
    const saved = []
    for (const Class of [Book, Loan]) {
      Class.prototype.save = async function () {
        saved.push(Class)
        await Model.prototype.save.call(this)
        return Class === Book ? this.update({ gone: true }) : this
      }
    }
    const shelf = await Shelf.create({ books: [Book.build()] })
    await shelf.listed.create()
    await shelf.lent.create()
    await Loan.create({ book: Book.build() })
    await (await Book.findOrCreateBy({ name: 'x' })).update({ name: 'y' })
    expect(saved).toEqual([Book, Book, Book, Loan, Loan, Book, Book, Book])
    expect(await Book.where({ gone: true }).count()).toBe(5)

    Book.prototype.save = async () => {}
    await refuses(() => shelf.listed.create(), 'RecordNotSaved', 'super.save()')
    expect(await rowsIn(db, 'select count(*) from books_shelves')).toEqual(['1'])
  })

  it("starts a class's methods from an overridden all", async () => {
    const { Book } = await library(env)
    await Book.insertAll([{ name: 'kept' }, { name: 'hidden', gone: true }])
    Book.all = () => Book.where({ gone: false })
    expect([await Book.count(), await Book.findBy({ name: 'hidden' }), await Book.deleteAll()]).toEqual([1, null, 1])
    expect((await Book.findOrCreateBy({ name: 'hidden' })).gone).toBe(false)
  })

  it('ends when an after-commit hook saves its own record', async () => {
    const { Book } = await library(env, { tell: afterCommit() })
    let calls = 0
    Book.prototype.tell = async function () {
      if (++calls > 9) throw new Error('endless')
      await this.update({ gone: true })
      await (await Book.find(this.id)).update({ gone: true })
    }
    const book = await Book.create()
    expect(calls).toBe(2)
    await book.save()
    expect(calls).toBe(3)
  })

  it('shows members and link records the very owner that they came from', async () => {
    const { Shelf, Book, Loan } = await library(env, { count: [afterDestroy(), afterSave()] })
    let changes = 0
    for (const Class of [Book, Loan]) {
      Class.prototype.count = async function () {
        await (await this.shelf)?.update({ name: `change ${++changes}` })
      }
    }
    const shelf = await Shelf.create()
    await shelf.books.push(Book.build(), await Book.create())
    await shelf.lent.push(await shelf.books)
    await shelf.lent.destroy(1)
    await shelf.update({ name: 'still fresh' })
    const [preloaded] = await Shelf.preload('books')
    expect([await preloaded.books.records[0].shelf, await (await shelf.books.findBy({})).shelf]).toSatisfy(
      ([a, b]) => a === preloaded && b === shelf,
    )
    await (await Shelf.first()).destroy()
    expect([await Shelf.count(), await Book.count(), changes]).toEqual([0, 0, 8])
  })

  it('saves a record inside a Proxy', async () => {
    const { Shelf, Book } = await library(env)
    const shelf = new Proxy(new Proxy(Shelf.build({ name: 'a' }), {}), {})
    await shelf.save()
    await shelf.update({ name: 'b', books: [new Proxy(Book.build(), {})] })
    expect([await Shelf.pluck('name'), await shelf.books.count()]).toEqual([['b'], 1])
    await shelf.destroy()
  })
})

it('names a record in a message by its model and key alone', async () => {
  const { Shelf, Book } = await library(sqlite)
  const book = await Book.create({ name: 'secret' })
  for (const misuse of [
    () => Shelf.where({ name: book }),
    () => Shelf.create(book),
    () => Shelf.find(book),
    () => Shelf.create({ books: book }),
  ]) {
    const text = inspect(await (async () => misuse())().catch((error) => error))
    expect([text.includes('Book 1'), text.includes('secret')]).toEqual([true, false])
  }
})

it('keeps up the timestamps that a model names, or none', async () => {
  const db = await withTables(
    sqlite,
    'create table notes ($id, name text, "madeAt" datetime, changed datetime, updated_at datetime)',
  )
  const Note = define(
    db,
    'Note',
    ['id', 'name', ['edited', { name: 'changed' }]],
    {},
    { timestamps: { created: 'madeAt', updated: 'edited' } },
  )
  await Note.insertAll([{}])
  const note = await Note.create({ edited: new Date(0) })
  expect((await note.update({ name: 'a' })).edited.getTime()).toBeGreaterThan(0)
  await define(db, 'Note', ['id'], {}, { timestamps: false }).create()
  expect(await rowsIn(db, 'select count("madeAt"), count(changed), count(updated_at) from notes')).toEqual(['2 2 0'])
  await refuses(
    () => define(db, 'Note', ['id'], {}, { timestamps: { created: 'name' } }).count(),
    'ConfigurationError',
    'datetime',
  )
})
