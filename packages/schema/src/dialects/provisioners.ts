import { type DialectName, dialectOfUrl, isPgliteUrl } from '@joinery/database'
import type { Provisioner } from '../ddl/provisioner.ts'
import { mysqlProvisioner } from '../mysql/provisioner.ts'
import { pgliteProvisioner } from '../pglite/provisioner.ts'
import { postgresProvisioner } from '../postgres/provisioner.ts'
import { sqliteProvisioner } from '../sqlite/provisioner.ts'

const PROVISIONERS: Record<DialectName, Provisioner> = {
  mysql: mysqlProvisioner,
  postgres: postgresProvisioner,
  sqlite: sqliteProvisioner,
}

export const provisionerFor = (url: string): Provisioner =>
  isPgliteUrl(url) ? pgliteProvisioner : PROVISIONERS[dialectOfUrl(url)]

export function isSameDatabase(one: string, other: string): boolean {
  return (
    dialectOfUrl(one) === dialectOfUrl(other) &&
    provisionerFor(one).locationOf(one) === provisionerFor(other).locationOf(other)
  )
}
