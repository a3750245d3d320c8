import * as joinery from 'joinery'
import { expect, it } from 'vitest'

// What ships stays supported, so a name is added here on purpose or not at all.
const EXPORTS = {
  database: 'connect Database sharedDatabase sql',
  settings: 'defineConfig',
  errors: `JoineryError AssociationTypeMismatch CheckViolation ConfigurationError ConnectionError InvalidArgument
    InvalidForeignKey IrreversibleMigration MigrationError NotNullViolation RecordInvalid RecordNotFound RecordNotSaved
    RecordNotUnique StaleObjectError StatementInvalid TransactionError`,
  schema: 'CommandRecorder defineMigration Migrator Schema TableDefinition',
  model:
    'Model model column defineType validates Relation Selection Collection Reference belongsTo hasAndBelongsToMany hasMany hasOne',
  records: 'becomes savedChanges toPlain',
  forms: 'inputSchema nested submit',
  hooks: `beforeValidation beforeSave afterSave beforeCreate afterCreate beforeUpdate afterUpdate beforeDestroy
    afterDestroy afterCommit`,
  operators: 'gt gte lt lte between not like contains startsWith endsWith increment',
}

it('exports these names and no others', () => {
  expect(Object.keys(joinery).sort()).toEqual(Object.values(EXPORTS).join(' ').split(/\s+/).sort())
})
