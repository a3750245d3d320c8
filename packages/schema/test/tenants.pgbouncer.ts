// A pooler keeps no search path between transactions, which a concurrent index and the lock must do without.
import './tenants.test.ts'
