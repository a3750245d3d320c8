import { valueCode } from '@joinery/schema'
import { type TypedColumn, typeCode } from '../generate/model-plan.ts'
import type { LoadedModel } from '../project/models.ts'
import { failingConditions } from './type-probe.ts'

export interface TypedProperty extends Omit<TypedColumn, 'nullable'> {
  readonly property: string
  /** The column as messages name it, such as `people.name`. */
  readonly label: string
  readonly sqlType: string
  readonly bigint: boolean
  /** Undefined where the catalog cannot tell, as for a view. */
  readonly nullable: boolean | undefined
}

export interface TypedModel extends LoadedModel {
  readonly name: string
  readonly properties: readonly TypedProperty[]
}

/** A condition on types, and what is wrong if it does not hold. */
interface TypeAssertion {
  readonly condition: string
  readonly problem: string
}

function assertionsFor(model: string, column: TypedProperty): TypeAssertion[] {
  const { property, label, sqlType, kind, array, bigint, nullable, labels } = column
  const declared = `Instance[${valueCode(property)}]`
  const spell = (code: string): string => (bigint ? code.replace('number', 'bigint') : code)
  const right = spell(typeCode({ ...column, nullable: nullable === true }))
  const advice =
    right === 'unknown' ? `${nullable ? 'Add | null to' : 'Take null out of'} its type.` : `Declare it as ${right}.`
  const assertion = (test: string, problem: string): TypeAssertion => ({
    condition: `IsOpen<${declared}> extends true ? true : ${test}`,
    problem: `${model}.${property} ${problem}. ${advice}`,
  })
  const plain = spell(typeCode({ kind, array: false, nullable: false }))
  const item = kind === 'binary' ? 'Uint8Array' : labels ? 'string' : plain
  const given = `NonNullable<${declared}>`
  const assertions = [
    assertion(
      `Fits<${given}, ${array ? `List<${item}>` : item}>`,
      `has a type that ${label} (${sqlType}) does not give`,
    ),
  ]
  // The values are compared as text, since a member of a TypeScript enum is not a string literal.
  if (labels && !array) {
    const all = typeCode({ ...column, nullable: false })
    assertions.push(assertion(`Fits<${all}, \`\${${given} & string}\`>`, `lacks some of the values of ${label}`))
  }
  if (nullable) assertions.push(assertion(`Fits<null, ${declared}>`, `cannot be null, but ${label} allows NULL`))
  // A NOT NULL JSON column can still hold JSON's own null.
  if (nullable === false && kind !== 'json')
    assertions.push(assertion(`null extends ${declared} ? false : true`, `may be null, but ${label} is NOT NULL`))
  return assertions
}

/** The properties whose TypeScript types contradict their columns, a sentence for each. */
export async function checkTypes(root: string, models: readonly TypedModel[]): Promise<string[]> {
  const questions = models.map((model) => ({
    ...model,
    conditions: model.properties.flatMap((property) => assertionsFor(model.name, property)),
  }))
  return (await failingConditions(root, questions)).map(({ problem }) => problem)
}
