import { Column as C, Model as M } from 'sequent-orm'

export const schema = M.schema(
  {
    Member: M.table('members', { id: C.id(), tenantId: C.integer(), name: C.text(100), written: C.integer() }),
    Note: M.table(
      'notes',
      {
        id: C.id(),
        tenantId: C.integer(),
        authorId: C.integer(),
        title: C.text(200),
        shared: C.boolean(),
        createdAt: C.createdAt(),
      },
      { unique: [['tenantId', 'title']] },
    ),
  },
  { Note: { author: M.belongsTo('Member', 'authorId') } },
)

export const { Member, Note } = schema
