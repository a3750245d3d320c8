// A pooler gives each transaction another session, which must not find a migration's search path.
import './search-path.test.ts'
