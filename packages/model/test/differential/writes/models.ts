// Clubs, with an association of each kind. Every model takes each plugin or not, at random.
import { AsyncLocalStorage } from 'node:async_hooks'
import {
  afterCommit,
  afterCreate,
  afterDestroy,
  afterUpdate,
  beforeSave,
  belongsTo,
  defineType,
  hasAndBelongsToMany,
  hasMany,
  hasOne,
  validates,
} from 'joinery'
import { define } from '../../associations/support.ts'
import { defineSubclass } from '../subclass.ts'
import { countersOf, REFERENCES } from './parents.ts'

export const tenant = new AsyncLocalStorage()

export const MODELS = { clubs: 'Club', tags: 'Tag', players: 'Player', badges: 'Badge', seats: 'Seat', notes: 'Note' }

/** The name of the one subclass that a table with `inheritance` has. */
export const subclassName = (table) => `Special${MODELS[table]}`

export class Money {
  constructor(cents) {
    this.cents = cents
  }
}

const money = defineType({ read: (cents) => new Money(cents), write: ({ cents }) => cents })

export const STATES = { draft: 0, live: 5 }

/** A club's associations: the table of the members, the table of the links, and the link's column for the member. */
export const ASSOCIATIONS = {
  players: { target: 'players', links: 'players', key: 'id' },
  badge: { target: 'badges', links: 'badges', key: 'id' },
  guests: { target: 'tags', links: 'seats', key: 'tag_id', inverse: 'hosts' },
  tags: { target: 'tags', links: 'clubs_tags', key: 'tag_id', inverse: 'clubs' },
  notes: { target: 'notes', links: 'notes', key: 'id' },
  children: { target: 'clubs', links: 'clubs', key: 'id' },
}

export class HookFailure extends Error {
  name = 'HookFailure'
}

/** The options of each table. Those of an association are with the table of its links. */
export function randomOptions(random) {
  // Shortcuts are for models with few features, so some worlds have hardly any.
  const rate = random.pick([0.15, 0.4, 0.7])
  const flags = (...names) => Object.fromEntries(names.map((name) => [name, random.chance(rate)]))
  const options = {}
  for (const table of Object.keys(MODELS)) {
    const own = flags('timestamps', 'locking', 'soft', 'tenants', 'enums', 'hooks', 'rules')
    Object.assign(own, flags('inheritance', 'normalize', 'money'))
    options[table] = { ...own, hooksOnSubclass: own.inheritance && own.hooks && random.chance(0.5) }
  }
  options.clubs_tags = { ...flags('timestamps'), cascade: random.chance(0.5), uniquePairs: random.chance(0.6) }
  for (const table of ['players', 'seats', 'clubs_tags']) {
    Object.assign(options[table], flags('ordered', 'callbacks'))
    options[table].uniquePositions = options[table].ordered && random.chance(0.5)
  }
  for (const table of ['players', 'badges', 'seats', 'notes', 'clubs']) {
    const deleting = options[table].soft && !options.clubs.soft ? [] : ['destroy', 'deleteAll', 'destroy', 'deleteAll']
    options[table].dependent = random.pick([undefined, 'nullify', 'restrict', ...deleting])
  }
  for (const [table, own] of Object.entries(options)) {
    const references = REFERENCES.filter((each) => each.table === table && (own.inheritance || !each.isOfSubclass))
    const some = (list, share) => [...new Set(list.map(({ name }) => name))].filter(() => random.chance(share))
    const canTouch = ({ member, type, parent }) => !member && (type || options[parent].timestamps)
    own.counts = some(references, rate === 0.15 ? rate : 0.7)
    own.touches = some(references.filter(canTouch), rate)
  }
  return options
}

/** The columns of a table, by the properties that its model declares for them. */
export function columnsOf(options, table) {
  const { timestamps, locking, soft, tenants, inheritance, money } = options[table]
  const isLink = table === 'seats' || table === 'clubs_tags'
  return {
    ...(table in MODELS && { id: 'id', name: 'name', count: 'count', state: 'state' }),
    ...(!['clubs', 'tags', 'notes'].includes(table) && { clubId: 'club_id' }),
    ...(table === 'clubs' && { parentId: 'parent_id' }),
    ...(table === 'notes' && { subjectType: 'subject_type', subjectId: 'subject_id' }),
    ...(inheritance && { type: 'type' }),
    ...(money && { price: 'price' }),
    ...Object.fromEntries(countersOf(options, table).map(({ property, column }) => [property, column])),
    ...(isLink && { tagId: 'tag_id' }),
    ...(options[table].ordered && { position: 'position' }),
    ...(tenants && { tenant: 'tenant' }),
    ...(locking && { lockVersion: 'lock_version' }),
    ...(soft && { deletedAt: 'deleted_at' }),
    ...(timestamps && { createdAt: 'created_at', updatedAt: 'updated_at' }),
  }
}

/** The `counterCache` and `touch` of a reference. */
function parentOptions(options, table, name) {
  const { inverse } = REFERENCES.find((each) => each.table === table && each.name === name)
  return {
    ...(options[table].counts.includes(name) && { counterCache: `${inverse}Count` }),
    ...(options[table].touches.includes(name) && { touch: true }),
  }
}

function associationsOf(options, heard) {
  const list = (name) => {
    const { ordered, callbacks } = options[ASSOCIATIONS[name].links]
    const hear = (event) => (club, member) => heard.push(`${event} ${name} ${club.id} ${member.id}`)
    return {
      ...(ordered && { position: 'position' }),
      ...(callbacks && { afterAdd: hear('afterAdd'), afterRemove: hear('afterRemove') }),
    }
  }
  const parent = (table, name, more = {}) => ({
    [name]: belongsTo({ ...more, ...parentOptions(options, table, name) }),
  })
  return {
    clubs: {
      players: hasMany({ dependent: options.players.dependent, ...list('players') }),
      badge: hasOne({ dependent: options.badges.dependent }),
      seats: hasMany({ dependent: options.seats.dependent }),
      guests: hasMany({ through: 'seats', source: 'tag', ...list('guests') }),
      tags: hasAndBelongsToMany({ ...list('tags'), ...parentOptions(options, 'clubs_tags', 'tags') }),
      notes: hasMany({ as: 'subject', dependent: options.notes.dependent }),
      children: hasMany({ className: 'Club', foreignKey: 'parent_id', dependent: options.clubs.dependent }),
      ...parent('clubs', 'parent', { className: 'Club' }),
      ...(options.players.inheritance && { captains: hasMany({ className: subclassName('players') }) }),
    },
    tags: {
      seats: hasMany(),
      hosts: hasMany({ through: 'seats', source: 'club' }),
      clubs: hasAndBelongsToMany(parentOptions(options, 'clubs_tags', 'clubs')),
      notes: hasMany({ as: 'subject' }),
    },
    players: parent('players', 'club'),
    badges: parent('badges', 'club'),
    seats: { ...parent('seats', 'club'), ...parent('seats', 'tag') },
    notes: parent('notes', 'subject', { polymorphic: true }),
    [subclassName('players')]: parent('players', 'side', { className: 'Club', foreignKey: 'club_id' }),
  }
}

const HOOKS = { afterCreate, afterUpdate, afterDestroy, afterCommit }

/** A model for each table, and each subclass by its name. Hooks and callbacks report to `heard`. Rules refuse the name `invalid`, and hooks `fatal`. */
export function declare(db, options, heard) {
  const associations = associationsOf(options, heard)
  const models = {}
  for (const [table, name] of Object.entries(MODELS)) {
    const { soft, tenants, enums, hooks, rules, inheritance, normalize, hooksOnSubclass } = options[table]
    const columnOptions = {
      price: { type: money },
      ...(enums && { state: { values: STATES } }),
      ...(normalize && { name: { normalize: (text) => text.trim() } }),
    }
    const columns = Object.keys(columnsOf(options, table)).map((property) => [property, columnOptions[property]])
    const hookMembers = Object.fromEntries(Object.entries({ beforeSave, ...HOOKS }).map(([on, hook]) => [on, hook()]))
    const members = {
      ...associations[table],
      ...(rules && table !== 'seats' && { name: validates({ presence: true }) }),
      ...(hooks && !hooksOnSubclass && hookMembers),
    }
    models[table] = define(db, name, columns, members, {
      ...(soft && { softDelete: 'deletedAt' }),
      ...(tenants && { scope: (q) => q.where({ tenant: tenant.getStore() }) }),
      ...(inheritance && { inheritance: 'type' }),
    })
    const special = subclassName(table)
    if (inheritance)
      models[special] = defineSubclass(models[table], special, {
        ...associations[special],
        ...(hooksOnSubclass && hookMembers),
      })
    const { prototype } = models[table]
    if (rules) {
      prototype.validate = function () {
        if (this.name?.startsWith('invalid')) this.errors.add('name', 'is invalid')
      }
    }
    prototype.beforeSave = function () {
      heard.push(`beforeSave ${table} ${this.name} ${Object.keys(this.changes).sort()}`)
    }
    for (const on of Object.keys(HOOKS)) {
      prototype[on] = function () {
        heard.push(`${on} ${table} ${this.id}`)
        if (this.name?.startsWith('fatal') && (on === 'afterCreate' || on === 'afterUpdate')) throw new HookFailure()
      }
    }
  }
  return models
}
