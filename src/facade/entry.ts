/** What `require` gives is the class itself, which holds every named export. */
import { Sequelize } from './index.js'

export * from './index.js'
export default Sequelize

module.exports = Sequelize
