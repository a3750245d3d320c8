import { belongsTo, hasAndBelongsToMany, hasMany } from 'joinery'
import { openWith } from '../support.ts'
import { define, named, rowsIn } from './support.ts'

/** For each kind of collection: the table of its links, and the associations of an album and of a song. */
export const KINDS = {
  hasAndBelongsToMany: [
    'albums_songs',
    (options) => [{ songs: hasAndBelongsToMany(options) }, { albums: hasAndBelongsToMany() }],
  ],
  through: [
    'tracks',
    (options) => [
      { tracks: hasMany(), songs: hasMany({ through: 'tracks', ...options }) },
      { tracks: hasMany(), albums: hasMany({ through: 'tracks' }) },
    ],
  ],
  hasMany: ['songs', (options) => [{ songs: hasMany(options) }, { album: belongsTo() }]],
}

/** An album with no songs yet, and the songs a to f. `unique` allows one link for each place of a list. */
export async function records(env, kind, options, unique = false) {
  const db = await openWith(env, {
    albums: (t) => t.string('name'),
    songs: (t) => t.string('name').references('album').integer('position').datetime('deleted_at'),
    tracks: (t) => t.references('album', 'song').integer('position', { null: false, default: 0 }),
    albums_songs: [{ id: false }, (t) => t.references('album', 'song').integer('position')],
  })
  const [table, declare] = KINDS[kind]
  if (unique) await db.query(`create unique index by_place on ${table} (album_id, position)`)
  const [ofAlbum, ofSong] = declare(options)
  const Track = define(db, 'Track', ['id', 'position'], { album: belongsTo(), song: belongsTo() })
  const Song = define(db, 'Song', ['id', 'name', 'position', 'deletedAt'], ofSong, { softDelete: 'deletedAt' })
  const Album = define(db, 'Album', ['id', 'name'], ofAlbum)
  const ties = () =>
    rowsIn(
      db,
      `select album_id, position from ${table} where album_id is not null group by 1, 2 having count(*) > 1 or position is null`,
    )
  return { db, Album, Song, Track, ties, album: await Album.create(), songs: await named(Song, ...'abcdef') }
}
