import { eachDatabase } from '@joinery/testkit'
import { describe, expect, it } from 'vitest'
import { overlapping } from '../support.ts'
import { KINDS, records } from './albums.ts'

const JOINING = {
  add: (album, song) => album.songs.add(song),
  'add of an id': (album, song) => album.songs.add(song.id),
  push: (album, song) => album.songs.push(song),
  replace: (album, song) => album.songs.replace([song]),
  update: (album, song) => album.update({ songs: [song.id] }),
}

const LEAVING = {
  delete: (album, song) => album.songs.delete(song),
  clear: (album) => album.songs.clear(),
  replace: (album) => album.songs.replace([]),
}

eachDatabase((env) => {
  describe.each(Object.keys(KINDS))('%s', (kind) => {
    it('calls back for each link that really changes, inside the change', async () => {
      const heard = []
      const hear = (sign) => async (album, song) => {
        if (song.name === 'f') throw new Error('not f')
        heard.push(`${album.id}${sign}${song.name}`)
      }
      const { Album, album, songs } = await records(env, kind, { afterAdd: hear('+'), afterRemove: hear('-') })
      const [a, b, c, d, , f] = songs
      await album.songs.push(a)
      await album.songs.add(a, b)
      await album.songs.delete(c, a.id)
      await album.update({ songs: [b, c] })
      await expect(album.songs.replace([f])).rejects.toThrow('not f')
      await Album.create({ songs: [d] })
      expect([heard.splice(0).join(' '), await album.songs.all().pluck('name')]).toEqual([
        '1+a 1+b 1-a 1+c 1-b 1-c 2+d',
        ['b', 'c'],
      ])
      if (kind === 'hasMany') await album.songs.add(d)
      else await d.albums.replace([album])
      await album.songs.clear()
      expect(heard.join(' ')).toBe('2-d 1+d 1-b 1-c 1-d')
    })
  })

  /** Three albums, of which the first holds song 1. `race` runs two calls that overlap, and gives what was heard. */
  async function rivals(kind) {
    const heard = []
    const hear = (sign) => (album, song) => heard.push(`${album.id}${sign}${song.name}`)
    const { db, Album, Song, album } = await records(env, kind, { afterAdd: hear('+'), afterRemove: hear('-') })
    await Album.createAll([{}, {}])
    await album.songs.add(1)
    async function race(...calls) {
      const ready = []
      for (const [id, edit] of calls) {
        const [owner, song] = [await Album.find(id), await Song.find(1)]
        ready.push(() => edit(owner, song))
      }
      heard.length = 0
      expect((await overlapping(db, ...ready)).map(({ reason }) => reason)).toEqual([undefined, undefined])
      return heard.toSorted()
    }
    return { Album, race }
  }

  it.each(Object.keys(JOINING))(
    'tells each owner what it gained and lost when two take one member by %s',
    async (edit) => {
      const { Album, race } = await rivals('hasMany')
      expect(await race([2, JOINING[edit]], [3, JOINING[edit]])).toEqual(['1-a', '2+a', '2-a', '3+a'])
      expect(await Album.whereHas('songs').ids()).toEqual([3])
    },
  )

  it.each(Object.keys(LEAVING))('tells of no %s of a member that another owner has just taken', async (edit) => {
    const { Album, race } = await rivals('hasMany')
    expect(await race([2, JOINING.add], [1, LEAVING[edit]])).toEqual(['1-a', '2+a'])
    expect(await Album.whereHas('songs').ids()).toEqual([2])
  })

  it('tells of one removal when a member is taken that has just left', async () => {
    const { race } = await rivals('hasMany')
    expect(await race([1, LEAVING.delete], [2, JOINING.add])).toEqual(['1-a', '2+a'])
  })

  describe.each(Object.keys(KINDS))('two calls on one %s', (kind) => {
    it.each(['add', 'replace'])('tell once of a link that both make by %s', async (edit) => {
      const { race } = await rivals(kind)
      expect(await race([2, JOINING[edit]], [2, JOINING[edit]])).toEqual(kind === 'hasMany' ? ['1-a', '2+a'] : ['2+a'])
    })

    it.each(Object.keys(LEAVING))('tell once of a link that both remove by %s', async (edit) => {
      const { race } = await rivals(kind)
      expect(await race([1, LEAVING[edit]], [1, LEAVING[edit]])).toEqual(['1-a'])
    })
  })
})
