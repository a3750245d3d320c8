import { ConfigurationError } from '@joinery/database'
import { parse } from 'dotenv'
import { readText } from './files.ts'
import { isPresent } from './root.ts'

const NAMES_THE_URL = /^\W*(?:(?:export|set|env)[\s:]+)?DATABASE_URL\b(.*)/i

/** The variables of a `.env` file; none if there is no file. No message repeats a value, which may be a secret. */
export function readEnvFile(path: string): Record<string, string> {
  if (!isPresent(path)) return {}
  const { text } = readText(path)
  const variables = parse(text)
  const garbled = Object.keys(variables).find((name) => variables[name].includes('\ufffd'))
  if (garbled)
    throw new ConfigurationError(`In .env, ${garbled} has characters that are not UTF-8. Save the file as UTF-8.`)

  // The parser skips a line that it cannot read, and the command would then run on another database.
  const lines = text.split(/\r\n?|\n/)
  const at = lines.findLastIndex((line) => NAMES_THE_URL.test(line) && !/^\s*(#|\/\/|;)/.test(line))
  if (at < 0) return variables
  const refuse = (problem: string): never => {
    throw new ConfigurationError(`Line ${at + 1} of .env ${problem}`)
  }
  const url = parse(lines[at]).DATABASE_URL ?? refuse('cannot be read. Write it as DATABASE_URL="…".')
  const written = NAMES_THE_URL.exec(lines[at])?.[1] ?? ''
  if (/^["'`]/.test(url)) refuse('has a quote that is not closed, or text after it. Write it as DATABASE_URL="…".')
  if (url !== '' && written.includes(`${url}#`)) refuse('has a # that would cut the URL short. Put the URL in quotes.')
  if (/\$\{|^\$\w|[:/@]\$[A-Z_]+\b/.test(url) && !written.includes(`'${url}'`)) {
    refuse(
      'refers to another variable, which Joinery does not fill in. Write the URL out, or build it in joinery.config.ts.',
    )
  }
  return { ...variables, DATABASE_URL: url }
}
