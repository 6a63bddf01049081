import { beforeEach, expect, test } from 'vitest'
import { Db } from 'sequent-orm'
import * as Migrate from 'sequent-orm/migrate'
import { statementsOf } from '../../src/migrate/statements.js'
import { eachDatabase } from '../support/databases.js'

const SHOP = `
  DROP VIEW IF EXISTS adults; DROP TABLE IF EXISTS kids; DROP TABLE IF EXISTS pets; DROP TABLE IF EXISTS log; DROP TABLE IF EXISTS people;
  CREATE TABLE people (
    id INTEGER PRIMARY KEY AUTOINCREMENT, -- a comment, with a comma
    [first name] VARCHAR(20) COLLATE NOCASE NOT NULL DEFAULT 'a, (b',
    "last" TEXT CONSTRAINT short CHECK (length("last") < 9),
    age INT DEFAULT -1,
    boss INTEGER REFERENCES People ON DELETE CASCADE,
    twice INT GENERATED ALWAYS AS (age * 2) STORED,
    spare TEXT,
    UNIQUE ([first name], last) ON CONFLICT IGNORE,
    CHECK (age BETWEEN -1 AND 150)
  );
  CREATE TABLE kids (id INTEGER PRIMARY KEY, parent INTEGER NOT NULL REFERENCES people (id) ON DELETE CASCADE ON UPDATE CASCADE);
  CREATE TABLE pets (name TEXT PRIMARY KEY, owner INTEGER REFERENCES people (id) ON DELETE SET NULL DEFERRABLE INITIALLY DEFERRED) WITHOUT ROWID;
  CREATE TABLE log (what TEXT, spare TEXT);
  CREATE UNIQUE INDEX grown ON people (lower(last) DESC, age) WHERE age >= 18;
  CREATE VIEW adults AS SELECT id, age FROM people WHERE age >= 18;
  CREATE TRIGGER noted AFTER INSERT ON people BEGIN INSERT INTO log (what) VALUES (CASE WHEN new.age > 17 THEN 'adult;' ELSE 'child' END); END;
  INSERT INTO people ([first name], last, age, boss) VALUES ('Ada', 'King', 36, NULL), ('Bob', 'Ross', 9, 1), ('Cy', 'Gone', 1, NULL);
  DELETE FROM people WHERE id = 3;
  DELETE FROM log WHERE rowid = 1;
  INSERT INTO kids VALUES (1, 1), (2, 2);
  INSERT INTO pets VALUES ('rex', 2);
`

const required = (table, name) => ({ _tag: 'ChangeColumn', table, column: { name, type: { kind: 'text' } } })

eachDatabase(
  'a rebuild',
  (on) => {
    const everything = async () => [
      ...(await Promise.all(['people', 'kids', 'pets', 'adults'].map((name) => on.raw(`SELECT * FROM ${name}`)))),
      await on.raw('SELECT rowid AS number, what FROM log'),
    ]
    const loosened = {
      _tag: 'ChangeColumn',
      table: 'people',
      column: { name: 'spare', type: { kind: 'float', bits: 64 }, nullable: true },
    }

    beforeEach(async () => {
      for (const statement of statementsOf(SHOP, 'sqlite')) await on.raw(statement)
    })

    test('keeps rows, child rows, row numbers and every other part of the tables', async () => {
      const [rows, before] = [await everything(), await on.run(Migrate.introspect())]
      await on.run(
        Migrate.apply([
          loosened,
          required('log', 'what'),
          { _tag: 'AddConstraint', table: 'pets', constraint: { kind: 'check', condition: "name <> ''" } },
        ]),
      )
      expect(await everything()).toEqual(rows)
      const people = ({ tables }) => tables.find(({ name }) => name === 'people')
      const after = people(await on.run(Migrate.introspect()))
      expect(after.columns.at(-1).typeText).toBe('REAL')
      expect({ ...after, columns: after.columns.slice(0, -1) }).toEqual({
        ...people(before),
        columns: people(before).columns.slice(0, -1),
      })

      const insert = (values) => on.raw(`INSERT INTO people ([first name], last, age) VALUES (${values})`)
      await expect(insert("'x', 'much too long', 1")).rejects.toThrow(/check constraint \(short\)/)
      await expect(insert("'x', 'y', 200")).rejects.toThrow(/check constraint/)
      await expect(insert("'x', 'KING', 36")).rejects.toThrow(/unique constraint \(grown\)/)
      await insert("'Di', 'New', 20")
      await insert("'ADA', 'King', 2")
      expect(await on.raw('SELECT id, twice FROM people WHERE id > 2')).toEqual([[4, 40]])
      expect((await on.raw('SELECT what FROM log')).at(-1)).toEqual(['adult;'])
      await on.raw('DELETE FROM people WHERE id = 1')
      expect(await on.raw('SELECT (SELECT count(*) FROM kids) AS kids, owner FROM pets')).toEqual([[0, null]])
      await expect(on.raw('SELECT rowid FROM pets')).rejects.toThrow(/no such column/)
    })

    test('changes nothing when rows do not fit', async () => {
      const rows = await everything()
      const key = { kind: 'foreign', columns: ['age'], parent: 'kids', references: ['id'] }
      expect(await on.failure(Migrate.apply([loosened, required('people', 'spare')]))).toMatchObject({
        _tag: 'NotNullViolation',
      })
      expect(
        await on.failure(Migrate.apply([{ _tag: 'AddConstraint', table: 'people', constraint: key }])),
      ).toMatchObject({ _tag: 'ForeignKeyViolation', table: 'people' })
      expect(await on.failure(Migrate.apply([{ _tag: 'DropTable', table: 'people' }]))).toMatchObject({
        _tag: 'ForeignKeyViolation',
      })
      expect(await everything()).toEqual(rows)
      expect(await on.raw('PRAGMA foreign_keys')).toEqual([[1]])
    })

    test('will not drop a column that a view reads', async () => {
      const { message } = await on.failure(Migrate.apply([{ _tag: 'DropColumn', table: 'log', column: 'what' }]))
      expect(message).toMatch(/trigger noted/)
      await on.raw('CREATE VIEW surnames AS SELECT last FROM people')
      const failure = await on.failure(Migrate.apply([{ _tag: 'DropColumn', table: 'people', column: 'last' }]))
      await on.raw('DROP VIEW surnames')
      expect(failure.message).toMatch(/view surnames/)
    })

    test('in an open transaction, is refused only where it would cascade', async () => {
      const rows = await everything()
      expect((await on.failure(Db.transaction(Migrate.apply([loosened])))).message).toMatch(/outside the transaction/)
      await on.run(Db.transaction(Migrate.apply([required('log', 'what')])))
      expect(await everything()).toEqual(rows)
    })
  },
  ['sqlite'],
)
