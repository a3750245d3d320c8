import { Model, sharedDatabase } from 'joinery'

export const db = sharedDatabase(process.env.DATABASE_URL)
Model.use(db)

// The app takes its models from here. Each route then has the database, and every class that an association names.
export { Building } from './models/building'
export { Person } from './models/person'
