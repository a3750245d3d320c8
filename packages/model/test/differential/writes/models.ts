// Clubs, with an association of each kind. Every model takes each plugin or not, at random.
import { AsyncLocalStorage } from 'node:async_hooks'
import {
  afterCommit,
  afterCreate,
  afterDestroy,
  afterUpdate,
  beforeSave,
  belongsTo,
  hasAndBelongsToMany,
  hasMany,
  hasOne,
  validates,
} from 'joinery'
import { define } from '../../associations/support.ts'

export const tenant = new AsyncLocalStorage()

export const MODELS = { clubs: 'Club', tags: 'Tag', players: 'Player', badges: 'Badge', seats: 'Seat' }

export const STATES = { draft: 0, live: 5 }

/** A club's associations: the table of the members, the table of the links, and the link's column for the member. */
export const ASSOCIATIONS = {
  players: { target: 'players', links: 'players', key: 'id' },
  badge: { target: 'badges', links: 'badges', key: 'id' },
  guests: { target: 'tags', links: 'seats', key: 'tag_id', inverse: 'hosts' },
  tags: { target: 'tags', links: 'clubs_tags', key: 'tag_id', inverse: 'clubs' },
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
  for (const table of Object.keys(MODELS))
    options[table] = flags('timestamps', 'locking', 'soft', 'tenants', 'enums', 'hooks', 'rules')
  options.clubs_tags = { ...flags('timestamps'), cascade: random.chance(0.5), uniquePairs: random.chance(0.6) }
  for (const table of ['players', 'seats', 'clubs_tags']) {
    Object.assign(options[table], flags('ordered', 'callbacks'))
    options[table].uniquePositions = options[table].ordered && random.chance(0.5)
  }
  for (const table of ['players', 'badges', 'seats']) {
    const deleting = options[table].soft && !options.clubs.soft ? [] : ['destroy', 'deleteAll', 'destroy', 'deleteAll']
    options[table].dependent = random.pick([undefined, 'nullify', 'restrict', ...deleting])
  }
  return options
}

/** The columns of a table, by the properties that its model declares for them. */
export function columnsOf(options, table) {
  const { timestamps, locking, soft, tenants } = options[table]
  const isLink = table === 'seats' || table === 'clubs_tags'
  return {
    ...(table in MODELS && { id: 'id', name: 'name', count: 'count', state: 'state' }),
    ...(table !== 'clubs' && table !== 'tags' && { clubId: 'club_id' }),
    ...(isLink && { tagId: 'tag_id' }),
    ...(options[table].ordered && { position: 'position' }),
    ...(tenants && { tenant: 'tenant' }),
    ...(locking && { lockVersion: 'lock_version' }),
    ...(soft && { deletedAt: 'deleted_at' }),
    ...(timestamps && { createdAt: 'created_at', updatedAt: 'updated_at' }),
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
  return {
    clubs: {
      players: hasMany({ dependent: options.players.dependent, ...list('players') }),
      badge: hasOne({ dependent: options.badges.dependent }),
      seats: hasMany({ dependent: options.seats.dependent }),
      guests: hasMany({ through: 'seats', source: 'tag', ...list('guests') }),
      tags: hasAndBelongsToMany(list('tags')),
    },
    tags: { seats: hasMany(), hosts: hasMany({ through: 'seats', source: 'club' }), clubs: hasAndBelongsToMany() },
    players: { club: belongsTo() },
    badges: { club: belongsTo() },
    seats: { club: belongsTo(), tag: belongsTo() },
  }
}

const HOOKS = { afterCreate, afterUpdate, afterDestroy, afterCommit }

/** A model for each table. Hooks and callbacks report to `heard`. Rules refuse the name `invalid`, and hooks `fatal`. */
export function declare(db, options, heard) {
  const associations = associationsOf(options, heard)
  const models = {}
  for (const [table, name] of Object.entries(MODELS)) {
    const { soft, tenants, enums, hooks, rules } = options[table]
    const columns = Object.keys(columnsOf(options, table)).map((property) =>
      property === 'state' && enums ? [property, { values: STATES }] : property,
    )
    const members = {
      ...associations[table],
      ...(rules && table !== 'seats' && { name: validates({ presence: true }) }),
      ...(hooks && Object.fromEntries(Object.entries({ beforeSave, ...HOOKS }).map(([on, hook]) => [on, hook()]))),
    }
    models[table] = define(db, name, columns, members, {
      ...(soft && { softDelete: 'deletedAt' }),
      ...(tenants && { scope: (q) => q.where({ tenant: tenant.getStore() }) }),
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
