import { afterAll, beforeAll, expect, test } from 'vitest'
import { Product, sequelize, steps } from './shop.mjs'

beforeAll(async () => {
  await sequelize.sync()
  await Product.bulkCreate([
    { name: 'rope', stock: 2 },
    { name: 'oar', stock: 0 },
    { name: 'lamp', stock: 1 },
  ])
})
afterAll(() => sequelize.close())

test.each(Object.entries(steps))('%s', async (_, list) => {
  expect((await list()).map(({ name }) => name)).toEqual(['lamp', 'rope'])
})
