import { eachDatabase } from '@joinery/testkit'
import { describe, expect, it } from 'vitest'
import { KINDS, records } from './albums.ts'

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
})
