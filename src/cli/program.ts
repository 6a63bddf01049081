/** The commands and options of `sequent`. */
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander'
import { messageOf } from '../dialects/shared/errors.js'
import { MigrationFailure } from '../migrate/migration.js'
import { check } from './commands/check.js'
import { diagram } from './commands/diagram.js'
import { generate } from './commands/generate.js'
import { init } from './commands/init.js'
import { migrate, undo } from './commands/move.js'
import { pull } from './commands/pull.js'
import { resolve } from './commands/resolve.js'
import { seed } from './commands/seed.js'
import { status } from './commands/status.js'
import { EXIT, type ExitCode, note } from './output.js'
import { type GlobalOptions, openProject, type Project } from './project.js'

const wholeNumber = (text: string): number => {
  if (/^\d+$/.test(text)) return Number(text)
  throw new InvalidArgumentError('It must be a whole number.')
}

const collect = (value: string, earlier: ReadonlyArray<string> = []): ReadonlyArray<string> => [...earlier, value]

const EXIT_CODES = `
Exit codes:
  0  done
  1  failed, or a migration is left unfinished
  2  the command line is wrong
  3  check found drift
  4  a step can lose data, and needs --allow-data-loss`

const programOf = (finish: (code: ExitCode) => void): Command => {
  const { version } = require('../../package.json') as { readonly version: string }
  const program = new Command('sequent')
    .description('Migrations, models and diagrams for a Sequent project.')
    .version(version)
    .option('--url <url>', 'the database (default: DATABASE_URL, from the environment or .env)')
    .option('--config <file>', 'the settings (default: sequent.config.json, .ts or .js)')
    .option('--dotenv <file>', 'the file of environment variables (default: .env)')
    .addHelpText('after', EXIT_CODES)
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('Run "sequent --help" for the commands and their options.')
    .exitOverride()
  const command = <Args extends ReadonlyArray<never>>(
    usage: string,
    description: string,
    run: (project: Project, ...args: Args) => ExitCode | Promise<ExitCode>,
  ): Command =>
    program
      .command(usage)
      .description(description)
      .action(async (...args: Array<unknown>) =>
        finish(await run(await openProject(program.opts<GlobalOptions>()), ...(args as unknown as Args))),
      )
  const lockTimeout = new Option('--lock-timeout <seconds>', 'how long to wait for another runner')
    .argParser(wholeNumber)
    .default(600)

  command('init', 'create the settings, a models file, the folders and .env, which keeps --url', init)
  command('generate [name]', 'write a migration from what changed in the models since the last one', generate)
    .option('--rename <old=new>', 'a renamed table, or a column as table.old=new (repeatable)', collect)
    .option('--allow-data-loss', 'consent to drops and narrowings')
    .addOption(new Option('--empty', 'write a migration with no steps, to fill in by hand').conflicts('rename'))
    .addOption(new Option('--sql', 'the same, as a SQL file').conflicts('rename'))
  command('migrate', 'apply the pending migrations', migrate)
    .option('--dry-run', 'print the SQL, and change nothing')
    .option('--to <name>', 'stop after this migration')
    .addOption(lockTimeout)
  command('undo', 'undo the last migration', undo)
    .option('--dry-run', 'print the SQL, and change nothing')
    .addOption(new Option('--count <n>', 'undo this many').argParser(wholeNumber).conflicts(['to', 'all']))
    .addOption(new Option('--to <name>', 'undo all that came after this one').conflicts('all'))
    .option('--all', 'undo every migration')
    .option('--allow-data-loss', 'consent to dropping tables and columns that hold data')
    .addOption(lockTimeout)
  command('status', 'show where each migration stands', status).option('--json', 'print it as JSON')
  command('resolve <name>', 'record a migration as applied or pending, without running it', resolve)
    .option('--applied', 'the database has all of it')
    .option('--pending', 'the database has none of it')
    .hook('preAction', (self) => {
      if (self.opts()['applied'] === self.opts()['pending']) self.error('error: give one of --applied and --pending')
    })
  command('check', 'fail if the models, the migrations and the database disagree', check).option(
    '--offline',
    'compare only the models with the migrations',
  )
  command('seed [names...]', 'run the seeds, or the named ones, in one transaction', seed)
  command('pull', 'write typed models and relations from an existing database', pull)
    .option('--out <file>', 'where to write them (default: the models file)')
    .option('--schema <name>', "also this schema, besides the connection's own (repeatable)", collect)
    .option('--force', 'replace the file if it exists')
  command('diagram', 'print the tables as a Mermaid entity-relationship diagram', diagram)
    .option('--database', 'draw the database instead of the models')
    .option('--out <file>', 'write it to a file')
  return program
}

/** Runs one command line. `SEQUENT_DEBUG` shows an error's stack and cause. */
export const run = async (args: ReadonlyArray<string>): Promise<ExitCode> => {
  let code: ExitCode = EXIT.ok
  try {
    await programOf((given) => (code = given)).parseAsync(args, { from: 'user' })
    return code
  } catch (thrown) {
    if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? EXIT.ok : EXIT.usage
    note(`error: ${messageOf(thrown)}`)
    if (process.env['SEQUENT_DEBUG']) console.error(thrown)
    if (!(thrown instanceof MigrationFailure) || thrown.error.reason !== 'consent') return EXIT.failed
    note('To accept the loss, run the command again with --allow-data-loss.')
    return EXIT.consent
  }
}
