/** A table with a little of everything, as a description and as the rows that SQL Server's catalogue gives for it. */
export const orders = {
  name: 'orders',
  comment: "what's sold",
  columns: [
    { name: 'id', type: { kind: 'integer', bits: 32 }, typeText: 'int', autoIncrement: true },
    {
      name: 'code',
      type: { kind: 'text', length: 20 },
      typeText: 'nvarchar(20)',
      nullable: true,
      collation: 'Latin1_General_BIN2',
    },
    {
      name: 'total',
      type: { kind: 'decimal', precision: 8, scale: 2 },
      typeText: 'decimal(8, 2)',
      default: { sql: '((0))' },
      comment: 'net',
    },
    { name: 'buyer', type: { kind: 'bigint' }, typeText: 'bigint', nullable: true },
    { name: 'note', type: { kind: 'native', name: 'varchar(max)' }, typeText: 'varchar(max)' },
    {
      name: 'twice',
      type: { kind: 'integer', bits: 32 },
      typeText: 'int',
      nullable: true,
      generated: { sql: '([id]*(2))', stored: true },
    },
  ],
  constraints: [
    { kind: 'primary', name: 'PK_orders', columns: ['id'] },
    { kind: 'unique', name: 'orders_code_key', columns: ['code'] },
    { kind: 'check', name: 'positive', condition: '([total]>=(0))' },
    {
      kind: 'foreign',
      name: 'FK_buyer',
      columns: ['buyer'],
      parent: { name: 'people', schema: 'crm' },
      references: ['id'],
      onDelete: 'set null',
    },
  ],
  indexes: [
    {
      name: 'by_buyer',
      parts: [{ column: 'buyer' }, { column: 'total', order: 'desc' }],
      unique: true,
      where: '[total] > 5',
      include: ['note'],
    },
  ],
} as const

/** For each view that a query of the catalogue starts from, its rows. */
export const CATALOGUE: ReadonlyArray<readonly [RegExp, ReadonlyArray<ReadonlyArray<unknown>>]> = [
  [
    /sys\.columns/,
    [
      ['orders', 'id', 'int', 4, 10, 0, false, true, null, null, null, null, null],
      ['orders', 'code', 'nvarchar', 40, 0, 0, true, false, null, null, null, null, 'Latin1_General_BIN2'],
      ['orders', 'total', 'decimal', 5, 8, 2, false, false, '((0))', null, null, 'net', null],
      ['orders', 'buyer', 'bigint', 8, 19, 0, true, false, null, null, null, null, null],
      ['orders', 'note', 'varchar', -1, 0, 0, false, false, null, null, null, null, null],
      ['orders', 'twice', 'int', 4, 10, 0, true, false, null, '([id]*(2))', true, null, null],
    ],
  ],
  [
    /sys\.indexes/,
    [
      ['orders', 'PK_orders', true, false, true, null, null, 'id', false, false],
      ['orders', 'orders_code_key', false, false, true, '([code] IS NOT NULL)', 'constraint', 'code', false, false],
      ...[
        ['note', false, true],
        ['buyer', false, false],
        ['total', true, false],
      ].map((part) => [
        ...['orders', 'by_buyer', false, false, true, '([buyer] IS NOT NULL AND [total]>(5))', 'index [total] > 5'],
        ...part,
      ]),
    ],
  ],
  [/sys\.foreign_keys/, [['orders', 'FK_buyer', 'crm', 'people', 2, 0, 'buyer', 'id']]],
  [/sys\.check_constraints/, [['orders', 'positive', '([total]>=(0))']]],
  [/sys\.tables/, [['orders', null, "what's sold"]]],
]
