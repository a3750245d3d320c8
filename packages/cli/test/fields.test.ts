import { expect, it } from 'vitest'
import { readField } from '../src/generate/fields.ts'

it('takes a reference to a class whose name is not ASCII', () => {
  expect(readField('thing:references{Donnée}').target).toEqual({ className: 'Donnée', table: 'données' })
})
