import { model } from 'joinery'

/** Declares a subclass without decorator syntax. `members` has a decorator for each property. */
export function defineSubclass(Base, name, members = {}) {
  const Class = class extends Base {}
  for (const [property, decorate] of Object.entries(members)) decorate(Class.prototype, property)
  model({ name })(Class)
  return Class
}
