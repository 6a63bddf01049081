/** Code as it is written for Sequelize 6. It only has to compile, and each expected error has to occur. */
import { pipe } from 'fp-ts/lib/function.js'
import { Db, Query as Q, Where as W } from 'sequent-orm'
import {
  type Association,
  type Attributes,
  type BelongsToGetAssociationMixin,
  type BelongsToManyAddAssociationMixin,
  type CreationAttributes,
  type CreationOptional,
  DataTypes,
  type FindOptions,
  type ForeignKey,
  type HasManyAddAssociationMixin,
  type HasManyCountAssociationsMixin,
  type HasManyCreateAssociationMixin,
  type HasManyGetAssociationsMixin,
  type InferAttributes,
  type InferCreationAttributes,
  Model,
  type ModelDefined,
  type ModelStatic,
  type NonAttribute,
  Op,
  type Optional,
  Sequelize,
  type Transaction,
  type WhereOptions,
} from 'sequent-orm/sequelize'

type Same<A, B> = [A] extends [B] ? ([B] extends [A] ? (0 extends 1 & A ? false : true) : false) : false
const has =
  <Expected>() =>
  <Actual>(_: Actual, ..._proof: Same<Actual, Expected> extends true ? [] : [never]): void =>
    undefined

const sequelize = new Sequelize('sqlite::memory:', { logging: false })

class Author extends Model<
  InferAttributes<Author, { omit: 'books' }>,
  InferCreationAttributes<Author, { omit: 'books' }>
> {
  declare id: CreationOptional<number>
  declare name: string
  declare penName: string | null
  declare createdAt: CreationOptional<Date>
  declare books?: Array<Book>
  declare getBooks: HasManyGetAssociationsMixin<Book>
  declare addBook: HasManyAddAssociationMixin<Book, number>
  declare countBooks: HasManyCountAssociationsMixin
  declare createBook: HasManyCreateAssociationMixin<Book, 'authorId'>
  declare static associations: { books: Association<Author, Book> }

  get signature(): NonAttribute<string> {
    return this.penName ?? this.name
  }

  static named(name: string): Promise<Author | null> {
    return this.findOne({ where: { name } })
  }

  override toJSON(): object {
    return { ...this.get(), penName: undefined }
  }
}

class Book extends Model<InferAttributes<Book>, InferCreationAttributes<Book>> {
  declare id: CreationOptional<number>
  declare authorId: ForeignKey<Author['id']>
  declare title: string
  declare pages: number
  declare author?: NonAttribute<Author>
  declare getAuthor: BelongsToGetAssociationMixin<Author>
  declare addShelf: BelongsToManyAddAssociationMixin<Shelf, number>
}

Author.init(
  {
    id: { type: DataTypes.INTEGER.UNSIGNED, autoIncrement: true, primaryKey: true },
    name: { type: new DataTypes.STRING(80), allowNull: false, validate: { len: [1, 80], notEmpty: { msg: 'Empty' } } },
    penName: {
      type: DataTypes.STRING,
      get() {
        return this.getDataValue('penName')?.trim()
      },
    },
    createdAt: DataTypes.DATE,
  },
  {
    sequelize,
    tableName: 'authors',
    defaultScope: { order: [['name', 'ASC']] },
    scopes: { like: (name: string) => ({ where: { name: { [Op.like]: name } } }) },
    hooks: { beforeCreate: (author) => void (author.name = author.name.trim()) },
  },
)
Book.init(
  { id: { type: DataTypes.INTEGER, primaryKey: true }, title: DataTypes.TEXT, pages: 'SMALLINT' },
  { sequelize },
)
// @ts-expect-error: `pages` has no column
Book.init({ id: DataTypes.INTEGER, title: DataTypes.TEXT }, { sequelize })

interface Shelf extends Model<InferAttributes<Shelf>, InferCreationAttributes<Shelf>> {
  id: CreationOptional<number>
  label: string
}
const Shelf = sequelize.define<Shelf>('Shelf', {
  id: { type: DataTypes.INTEGER, primaryKey: true },
  label: DataTypes.STRING,
})

interface NoteAttributes {
  id: number
  text: string
}
const Note: ModelDefined<NoteAttributes, Optional<NoteAttributes, 'id'>> = sequelize.define('Note', {
  text: DataTypes.TEXT,
})

class Untyped extends Model {}
Untyped.init({ anything: DataTypes.JSON }, { sequelize, modelName: 'untyped' })

Author.hasMany(Book, { as: 'books', foreignKey: 'authorId', onDelete: 'CASCADE' })
Book.belongsTo(Author, { as: 'author', foreignKey: { name: 'authorId', allowNull: false } })
Book.belongsToMany(Shelf, { through: 'Placings' })
Author.afterUpdate(
  (author, options) => has<Transaction | null | undefined>()(options.transaction) ?? author.changed('name'),
)
Author.addHook('beforeDestroy', 'audit', (author) => has<string>()(author.name))

const firstOf = <M extends Model>(model: ModelStatic<M>, where: WhereOptions<Attributes<M>>): Promise<M | null> =>
  model.findOne({ where })
const store = <M extends Model>(model: ModelStatic<M>, values: CreationAttributes<M>): Promise<M> =>
  model.create(values)

export const use = async (): Promise<void> => {
  const author = await Author.create({ name: 'Ada' })
  has<Author>()(author)
  has<string | null>()(author.get('penName'))
  has<Book>()(await author.createBook({ title: 'Notes', pages: 66 }))
  has<Array<Book>>()(await author.getBooks({ where: { pages: { [Op.between]: [1, 99] } } }))
  has<Author | null>()(await Author.findByPk(1, { include: [Author.associations.books] }))
  has<Author>()(await Author.findByPk(1, { rejectOnEmpty: true }))
  has<Author | null>()(await firstOf(Author, { name: ['Ada', 'Bob'] }))
  has<Shelf>()(await store(Shelf, { label: 'new' }))
  has<[Book, boolean]>()(await Book.findOrCreate({ where: { title: 'Notes' }, defaults: { pages: 1 } }))
  has<{ rows: Array<Author>; count: number }>()(
    await Author.scope({ method: ['like', 'A%'] }).findAndCountAll({ limit: 5 }),
  )
  has<string>()((await Note.create({ text: 'a' })).getDataValue('text'))
  const options: FindOptions<Attributes<Book>> = {
    attributes: ['authorId', [sequelize.fn('sum', sequelize.col('pages')), 'total']],
    where: { [Op.or]: [{ title: 'a' }, { pages: { [Op.gt]: 1 } }], '$author.name$': 'Ada' },
    include: { model: Author, as: 'author', required: true },
    order: [[{ model: Author, as: 'author' }, 'name', 'DESC']],
  }
  await sequelize.transaction(async (transaction) => {
    await Book.findAll({ ...options, transaction, lock: transaction.LOCK.UPDATE })
    has<number>()((await Book.update({ pages: sequelize.literal('pages + 1') }, { where: { id: 1 }, transaction }))[0])
    await author.update({ penName: null }, { transaction })
    await author.increment('id', { by: 2 })
  })
  await Untyped.create({ anything: [1] })
  await Untyped.findAll({ where: { anything: null } })
  new Author({ name: 'Bob' }).set('name', 'Rob')

  const long = pipe(Q.from(Book.toCore()), Q.where({ pages: W.gte(100) }), Q.include('author'), Q.select('title'))
  const [book] = await sequelize.run(Db.findAll(long))
  has<string | undefined>()(book?.author?.name)

  // @ts-expect-error: `name` is required
  await Author.create({ penName: 'a' })
  // @ts-expect-error: `signature` is not an attribute
  await Author.create({ name: 'a', signature: 'b' })
  // @ts-expect-error: there is no such attribute
  await Author.findAll({ where: { nmae: 'a' } })
  // @ts-expect-error: `pages` is a number
  await Book.findAll({ where: { pages: 'many' } })
  // @ts-expect-error: an update needs a filter
  await Book.update({ pages: 1 }, {})
  // @ts-expect-error: `name` is a string
  author.set('name', 1)
}
