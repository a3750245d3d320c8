import { eachDatabase } from '@joinery/testkit'
import { hasAndBelongsToMany } from 'joinery'
import { describe, expect, it } from 'vitest'
import { KINDS, records } from '../associations/albums.ts'
import { define, named, names, statements } from '../associations/support.ts'
import { openWith, refuses } from '../support.ts'

const fromOtherEnd = (song, album) => (song.albums ? song.albums.add(album) : song.update({ album }))

eachDatabase((env) => {
  it('counts no place for a link whose member is gone', async () => {
    const db = await openWith(env, {
      albums: (t) => t.string('name'),
      songs: (t) => t.string('name'),
      albums_songs: [{ id: false }, (t) => t.references('album', 'song').integer('position')],
    })
    const [a, b, c] = await named(define(db, 'Song', ['id', 'name']), ...'abc')
    const Album = define(db, 'Album', ['id'], { songs: hasAndBelongsToMany({ position: 'position' }) })
    const album = await Album.create({ songs: [a, b, c] })
    await db.query("delete from songs where name = 'a'")
    await album.songs.move(b, 1)
    expect(names(await album.songs.reload())).toEqual(['c', 'b'])
  })

  describe.each(Object.keys(KINDS))('%s', (kind) => {
    it.each([false, true])('keeps a list in order, through every edit (unique places: %s)', async (unique) => {
      const { Album, Song, album, songs, ties } = await records(env, kind, { position: 'position' }, unique)
      const [a, b, c, d, e] = songs
      const order = async () => names(await album.songs).join('')
      await album.songs.push(c, a)
      await fromOtherEnd(b, album)
      await album.songs.add(a, Song.build({ name: 'x' }), e.id, d)
      expect(await order()).toBe('cabxed')
      await album.songs.move(d, 0)
      await album.songs.move(`${c.id}`, 99)
      expect([names(album.songs.records).join(''), await order()]).toEqual(['dabxec', 'dabxec'])
      await b.destroy()
      await album.songs.move(d, 1)
      await album.songs.replace([c, 7, a, d])
      await b.update({ deletedAt: null })
      expect([names(await album.songs.reload()).join(''), await ties()]).toEqual(['cxbad', []])
      const selected = await Album.select((row) => ({ songs: row.songs.pluck('name') })).first()
      expect([selected.songs.join(''), (await album.songs.order('name').pluck('name')).join('')]).toEqual([
        'cxbad',
        'abcdx',
      ])
      expect(names(await (await Album.create({ songs: [e, 6, a] })).songs)).toEqual(['e', 'f', 'a'])
      await refuses(() => album.songs.move(6, 0), 'RecordNotFound', 'not in Album.songs')
    })

    it('leaves no tie and loses no member when edits race from both ends', async () => {
      const { Album, Song, album, ties } = await records(env, kind, { position: 'position' })
      const songs = await Song.createAll(Array.from({ length: 24 }, (_, at) => ({ name: `s${at}` })))
      await album.songs.push(songs.slice(0, 4))
      const copy = await Album.find(album.id)
      const edits = songs
        .slice(4)
        .flatMap((song, at) => [
          () => (at % 2 ? album.songs.push(song) : fromOtherEnd(song, copy)),
          () => copy.songs.move(songs[at % 4].id, at % 7),
        ])
      await Promise.all(edits.map((edit) => edit()))
      expect([await album.songs.count(), await ties()]).toEqual([24, []])
      const lists = [songs.slice(0, 9), songs.slice(5, 15).reverse()].map((list) => list.map(({ id }) => id))
      await Promise.all([0, 1, 0, 1].map((at) => copy.songs.replace(lists[at])))
      expect(await ties()).toEqual([])
      expect(lists).toContainEqual(await album.songs.all().ids())
    })

    it('replaces a list in a fixed number of statements', async () => {
      const { db, Song, album } = await records(env, kind, { position: 'position' })
      const songs = await Song.createAll(Array.from({ length: 200 }, () => ({})))
      await album.songs.add(1, 2)
      const counts = []
      for (const list of [songs.slice(0, 3), songs.slice(1).reverse()]) {
        counts.push((await statements(db, () => album.songs.replace(list))).length)
        expect(await album.songs.all().ids()).toEqual(list.map(({ id }) => id))
      }
      expect(counts[1]).toEqual(counts[0])
    })
  })

  it('puts a link record that is made by hand at the end', async () => {
    const { Track, album, songs } = await records(env, 'through', { position: 'position' })
    await album.songs.push(songs[2])
    await Track.create({ album, song: songs[1] })
    await album.tracks.create({ song: songs[0] })
    expect([names(await album.songs), await Track.order('id').pluck('position')]).toEqual([
      ['c', 'b', 'a'],
      [0, 1, 2],
    ])
  })

  it('refuses to move a member where there is no order', async () => {
    const { album, songs } = await records(env, 'hasAndBelongsToMany', {})
    await refuses(() => album.songs.move(songs[0], 0), 'InvalidArgument', 'position')
  })
})
