// Installs the dependencies when they are missing or older than the lock file.
import { spawnSync } from 'node:child_process'
import { statSync } from 'node:fs'

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  console.log('Installing dependencies. The SQLite drivers may compile, which takes a few minutes.')
  process.exit(spawnSync('npm ci', { stdio: 'inherit', shell: true }).status ?? 1)
}
