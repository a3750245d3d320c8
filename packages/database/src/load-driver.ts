import { ConfigurationError } from './errors.ts'

export async function loadDriver<T>(name: string, major: number, database: string, load: () => Promise<T>): Promise<T> {
  try {
    return await load()
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message.split('\n')[0] : `${cause}`
    throw new ConfigurationError(
      `${database} needs the package "${name}", which is missing or was not built (${reason}). ` +
        `Run \`npm install ${name}@${major}\`, with install scripts allowed.`,
      { cause },
    )
  }
}
