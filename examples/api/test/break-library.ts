// Loaded into the service by load.test.ts, with the name of one breakage as its query string.
import { Collection, Database, Model } from 'joinery'

const { add, replace } = Collection.prototype
const { transaction } = Database.prototype
let calls = 0

const isTour = (collection) => collection.toSql().sql.includes('person_building_toured')

const breakages = {
  '?replace-in-two-steps'() {
    Collection.prototype.replace = async function (ids) {
      if (isTour(this)) return replace.call(this, ids)
      await this.delete((await this.ids()).filter((id) => !ids.includes(`${id}`)))
      await this.add(ids)
    }
  },
  '?skip-one-add'() {
    Collection.prototype.add = async function (...ids) {
      if (isTour(this) || ++calls !== 10) await add.apply(this, ids)
    }
  },
  '?move-by-unlinking'() {
    Collection.prototype.move = function (id) {
      return this.delete(id)
    }
  },
  '?move-onto-another'() {
    const { use } = Model
    Model.use = (db) => {
      use.call(Model, db)
      Collection.prototype.move = (id, index) =>
        db.query(`update person_building_toured set position = ${index} where building_id = ${id}`)
    }
  },
  '?leak-one-transaction'() {
    // The service calls `use` once it has migrated, so the transaction that leaks is a request's.
    const { use } = Model
    Model.use = (db) => {
      use.call(Model, db)
      Database.prototype.transaction = function (...args) {
        if (++calls === 3)
          transaction.call(this, () => this.query('select 1').then(() => new Promise(() => {}))).catch(() => {})
        return transaction.apply(this, args)
      }
    }
  },
}

breakages[new URL(import.meta.url).search]()
