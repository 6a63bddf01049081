/** The schema of the generated tests of PostgreSQL's own types. The plain fields are there to be looked for. */
import { pipe } from 'fp-ts/lib/function.js'
import * as t from 'io-ts'
import { Column as C, Model as M } from 'sequent-orm'

const { array, nullable, range } = C

const boxed = new t.Type<{ floor: number }, number, number>(
  'Floor',
  (value): value is { floor: number } => typeof value === 'object' && value !== null && 'floor' in value,
  (stored) => t.success({ floor: stored }),
  ({ floor }) => floor,
)

export const campus = M.schema(
  {
    Room: M.table('rooms', {
      id: C.id(),
      name: nullable(C.text()),
      code: nullable(C.citext()),
      seats: nullable(C.integer()),
      tags: array(nullable(C.text())),
      aliases: nullable(array(C.text(3))),
      counts: nullable(array(nullable(C.integer()))),
      sizes: nullable(array(C.integer(16))),
      nicknames: nullable(array(C.citext())),
      grid: nullable(array(array(nullable(C.integer())))),
      uses: nullable(array(C.enumOf(['talk', 'a,b', "o'd", 'NULL']))),
      facts: C.hstore(),
      extras: nullable(C.hstore()),
    }),
    Booking: M.table('bookings', {
      id: C.id(),
      roomId: C.integer(),
      guests: nullable(C.integer(16)),
      price: nullable(C.decimal(6, 2)),
      serial: nullable(C.bigint()),
      day: nullable(C.date()),
      madeAt: nullable(C.timestamp()),
      seats: range(C.integer()),
      spare: nullable(range(C.integer())),
      serials: nullable(range(C.bigint())),
      prices: nullable(range(C.decimal(6, 2))),
      offsets: nullable(range(C.unsigned(C.bigint()))),
      days: nullable(range(C.date())),
      during: nullable(range(C.timestamp())),
      local: nullable(range(C.timestamp({ zoned: false, precision: 0 }))),
    }),
    Device: M.table('devices', {
      id: C.id(),
      roomId: nullable(C.integer()),
      uplinkId: nullable(C.integer()),
      address: C.inet(),
      gateway: nullable(C.inet()),
      subnet: nullable(C.cidr()),
      site: C.cidr(),
      mac: nullable(C.macaddr()),
      peers: nullable(array(nullable(C.inet()))),
      labels: nullable(C.hstore()),
      config: nullable(C.json()),
    }),
    Log: M.table('logs', {
      id: C.id(),
      deviceId: C.integer(),
      event: nullable(C.textual(C.json())),
      load: nullable(C.float()),
      levels: nullable(range(C.integer(16))),
      loads: nullable(array(C.float())),
      amounts: nullable(array(nullable(C.decimal(5, 2)))),
      totals: nullable(array(C.bigint())),
      codes: nullable(array(C.integer())),
      flags: nullable(array(nullable(C.boolean()))),
      instants: nullable(array(C.timestamp())),
      clocks: nullable(array(C.timestamp({ zoned: false }))),
      packets: nullable(array(C.binary())),
      tokens: nullable(array(C.uuid())),
      users: nullable(array(C.citext())),
      gaps: nullable(array(range(C.date()))),
      events: nullable(array(C.json())),
      notes: nullable(array(C.textual(C.json()))),
      maps: nullable(array(C.hstore())),
      floors: nullable(array(pipe(C.integer(), C.custom(boxed)))),
    }),
  },
  {
    Room: { bookings: M.hasMany('Booking', 'roomId'), devices: M.hasMany('Device', 'roomId') },
    Booking: { room: M.belongsTo('Room', 'roomId') },
    Device: {
      room: M.belongsTo('Room', 'roomId'),
      uplink: M.belongsTo('Device', 'uplinkId'),
      logs: M.hasMany('Log', 'deviceId'),
    },
    Log: { device: M.belongsTo('Device', 'deviceId') },
  },
)
