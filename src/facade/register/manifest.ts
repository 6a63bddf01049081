/** Stands for `sequelize/package.json`, from which tools read the version of the API. */
import { Sequelize } from '../index.js'

export const name = 'sequelize'
export const { version } = Sequelize
