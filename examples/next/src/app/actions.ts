'use server'

import { revalidatePath } from 'next/cache'
import { Person } from '../db'

/** Makes a person an owner of a building. `add` leaves a link that is there already, so a second click is harmless. */
export async function addProperty(form: FormData): Promise<void> {
  const person = await Person.find(String(form.get('person')))
  await person.properties.add(String(form.get('building')))
  revalidatePath('/')
}
