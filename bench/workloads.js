// Each workload calls one method of a contender, with arguments that change from call to call.
import { TRACKS } from './data.js'

const key = (n) => ((n * 7919) % TRACKS) + 1
const event = (n) => ({ kind: `kind ${n % 10}`, amount: n })

export const reads = {
  'by key': (client, n) => client.byKey(key(n)),
  'page of 50': (client, n) => client.page(key(n) % 3000),
  'all 3,503': (client) => client.all(),
  '100 with parents': (client, n) => client.withParents(key(n) % 3000),
  '50 with children': (client, n) => client.withChildren(n % 300),
  'top 3 of 50': (client, n) => client.topThree(n % 250),
}

export const others = {
  insert: (client, n) => client.insert(event(n)),
  'insert 500': (client, n) => client.insertMany(Array.from({ length: 500 }, (_, each) => event(n + each))),
  update: (client, n) => client.update((n % 100) + 1, n),
  transaction: (client, n) => client.transaction(event(n), (n % 100) + 1),
  '32 clients': (client, n) => Promise.all(Array.from({ length: 32 }, (_, each) => client.byKey(key(n * 32 + each)))),
}
