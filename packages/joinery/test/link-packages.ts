import { existsSync, mkdirSync, readFileSync, realpathSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { repositoryRoot } from '../../testkit/src/index.ts'

/** Gives `folder` the dependencies of some workspace projects as links, so that nothing is downloaded or compiled. */
export function linkPackages(folder: string, projects: string[], wanted: (name: string) => boolean): void {
  for (const project of projects) {
    const manifest = JSON.parse(readFileSync(join(repositoryRoot, project, 'package.json'), 'utf8'))
    const names = Object.keys({
      ...manifest.dependencies,
      ...manifest.optionalDependencies,
      ...manifest.devDependencies,
    })
    for (const name of names.filter((each) => !/^@?joinery\b/.test(each) && wanted(each))) {
      const link = join(folder, 'node_modules', name)
      if (existsSync(link)) continue
      mkdirSync(dirname(link), { recursive: true })
      symlinkSync(realpathSync(join(repositoryRoot, project, 'node_modules', name)), link, 'junction')
    }
  }
}
