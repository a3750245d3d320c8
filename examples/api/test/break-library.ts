// Loaded into the service by load.test.ts, with the name of one breakage as its query string.
import { Collection, Database } from 'joinery'

const { add } = Collection.prototype
const { transaction } = Database.prototype
let calls = 0

const breakages = {
  '?replace-in-two-steps'() {
    Collection.prototype.replace = async function (ids) {
      await this.delete((await this.ids()).filter((id) => !ids.includes(`${id}`)))
      await this.add(ids)
    }
  },
  '?skip-one-add'() {
    Collection.prototype.add = async function (...ids) {
      if (++calls !== 10) await add.apply(this, ids)
    }
  },
  '?leak-one-transaction'() {
    Database.prototype.transaction = function (...args) {
      if (++calls === 10) transaction.call(this, () => new Promise(() => {})).catch(() => {})
      return transaction.apply(this, args)
    }
  },
}

breakages[new URL(import.meta.url).search]()
