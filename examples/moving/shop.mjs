// A Sequelize application on its way to the core. Each step gives the same answer, so queries can move one at a time.
import { pipe } from 'fp-ts/lib/function.js'
import { Db, Query as Q, Where as W } from 'sequent-orm'
import { DataTypes, Op, Sequelize } from 'sequent-orm/sequelize' // was: 'sequelize'

export const sequelize = new Sequelize('sqlite::memory:', { logging: false, define: { timestamps: false } })
export const Product = sequelize.define('product', { name: DataTypes.STRING, stock: DataTypes.INTEGER })

const inStock = () => pipe(Q.from(Product.toCore()), Q.where({ stock: W.gt(0) }))

export const steps = {
  'only the import has changed': () => Product.findAll({ where: { stock: { [Op.gt]: 0 } }, order: ['name'] }),
  'the filter is a core query': () => Product.scope(inStock()).findAll({ order: ['name'] }),
  'the read is a core effect, in the old transaction': () =>
    sequelize.transaction((transaction) =>
      sequelize.run(Db.findAll(pipe(inStock(), Q.orderBy('name'))), { transaction }),
    ),
}
