import { describe, expect, it } from 'vitest'
import { DataTypes, Sequelize } from 'sequent-orm/sequelize'

const { INTEGER, STRING } = DataTypes

const define = (attributes, options = {}) => new Sequelize({ dialect: 'sqlite' }).define('Form', attributes, options)

const problems = (instance, options?) =>
  instance.validate(options).then(
    () => [],
    ({ errors }) => errors.map(({ path, message }) => `${path}: ${message}`),
  )

describe('validation', () => {
  it.each([
    ['is', ['^[a-z]+$', 'i'], 'Abc', 'a1'],
    ['is', /^a/g, 'ab', 'ba'],
    ['not', /\d/, 'ab', 'a1'],
    ['isEmail', true, 'ada@example.com', 'ada'],
    ['isUrl', true, 'https://example.com/a', 'a b'],
    ['isIP', true, '::1', '1.2.3'],
    ['isIPv4', true, '127.0.0.1', '::1'],
    ['isIPv6', true, '::1', '127.0.0.1'],
    ['isAlpha', true, 'abc', 'a1'],
    ['isAlphanumeric', true, 'a1', 'a_1'],
    ['isNumeric', true, '12', '1a'],
    ['isInt', true, '12', '1.5'],
    ['isFloat', true, '1.5', 'x'],
    ['isDecimal', true, '-1.5', '1,5'],
    ['isLowercase', true, 'a', 'A'],
    ['isUppercase', true, 'A', 'a'],
    ['notEmpty', true, 'a', ' \n'],
    ['equals', 'yes', 'yes', 'no'],
    ['contains', 'ell', 'hello', 'help'],
    ['notContains', 'ell', 'help', 'hello'],
    ['isIn', [['a', 'b']], 'b', 'c'],
    ['notIn', [['a', 'b']], 'c', 'b'],
    ['len', [2, 3], 'abc', 'abcd'],
    ['isUUID', 4, '9b1deb4d-3b7d-4bad-9bdd-2b0d7b3dcb6d', '9b1deb4d-3b7d-1bad-9bdd-2b0d7b3dcb6d'],
    ['isDate', true, '2020-01-31', 'soon'],
    ['isAfter', '2020-01-01', '2021-01-01', '2019-01-01'],
    ['isBefore', '2020-01-01', '2019-01-01', '2021-01-01'],
    ['min', 0, 0, -1],
    ['min', { args: 0 }, 0, -1],
    ['max', 5, 5, 5.5],
    ['isCreditCard', true, '4111111111111111', '4111111111111112'],
  ])('%s with %o', async (name, rule, good, bad) => {
    const Form = define({ value: { type: STRING, validate: { [name]: rule } } })
    for (const value of [good, good, null]) expect(await problems(Form.build({ value }))).toEqual([])
    expect(await problems(Form.build({ value: bad }))).toEqual([`value: Validation ${name} on value failed`])
  })

  it('lists every broken rule, with its own message', async () => {
    const Form = define(
      {
        name: { type: STRING, allowNull: false, validate: { notNull: { msg: 'Who?' }, len: [2] } },
        note: STRING,
        age: {
          type: INTEGER,
          validate: {
            max: { args: [99], msg: 'Too old' },
            async isEven(age) {
              if (age % 2) throw new Error('Odd')
            },
            isRound(age, done) {
              done(age % 10 ? 'Not round' : undefined)
            },
          },
        },
      },
      {
        validate: {
          named() {
            if (!this.name) throw new Error('Nameless')
          },
        },
      },
    )
    const form = Form.build({ note: { $ne: 1 }, age: 101 })
    expect(await problems(form)).toEqual([
      'name: Who?',
      'note: note cannot be an array or an object',
      'age: Too old',
      'age: Odd',
      'age: Not round',
      'named: Nameless',
    ])
    expect(await problems(form, { skip: ['name', 'age', 'named'] })).toHaveLength(1)
  })

  it('refuses a validator that does not exist', async () => {
    const Form = define({ name: { type: STRING, validate: { isShiny: true } } })
    await expect(Form.build({ name: 'a' }).validate()).rejects.toThrow('Invalid validator function: isShiny')
  })
})
