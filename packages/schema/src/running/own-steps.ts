import type { Step } from '../commands/steps.ts'

/**
 * The steps that change only what is in a tenant's schema. A step that names another schema changes what all tenants
 * share, so it must not run again for each, or be undone by the rollback of one.
 */
export function ownSteps(steps: readonly Step[], tenant: string): Step[] {
  const isOwn = (name: string): boolean => name.split('.').length !== 2 || name.startsWith(`${tenant}.`)
  return steps.flatMap((step): Step | Step[] => {
    switch (step.kind) {
      case 'execute':
      case 'enableExtension':
      case 'disableExtension':
        return step
      case 'createSchema':
      case 'dropSchema':
        return step.name === tenant ? step : []
      case 'dropTable': {
        const [table, ...others] = [step.table, ...step.others].filter(isOwn)
        if (others.length === step.others.length && table === step.table) return step
        return table === undefined ? [] : { ...step, table, others }
      }
      default: {
        // When a rename is undone, only the old name may have the schema.
        const isUndoneElsewhere = 'undoing' in step && step.undoing && !isOwn(step.to)
        return isOwn('table' in step ? step.table : step.name) && !isUndoneElsewhere ? step : []
      }
    }
  })
}
