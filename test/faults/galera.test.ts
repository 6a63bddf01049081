import { expect, onTestFinished, test } from 'vitest'
import { mysql } from 'sequent-orm/mysql'
import { transfersUnder } from './support/audit.js'
import { MINUTES } from './support/processes.js'
import { type Server, startGaleraNode } from './support/servers.js'

test('10000 transfers on three Galera nodes, with one killed midway', { timeout: 30 * MINUTES }, async () => {
  const peers: Array<string> = []
  const nodes: Array<Server> = []
  onTestFinished(async () => void (await Promise.all(nodes.map((node) => node.remove()))))
  while (nodes.length < 3) nodes.push(await startGaleraNode(peers))
  const [first, ...survivors] = nodes as [Server, Server, Server]
  expect(await first.admin("SHOW STATUS LIKE 'wsrep_cluster_size'")).toEqual([['wsrep_cluster_size', '3']])

  const disturb = (step: number) => (step === 10 ? first.crash() : survivors[step % 2]!.killConnections(2))
  const commits = await transfersUnder(
    (options) =>
      mysql(
        nodes.map(({ url }) => url),
        options,
      ),
    10_000,
    disturb,
  )

  for (const { port } of nodes) expect(commits[`127.0.0.1:${port}`]).toBeGreaterThan(500)
  const books = (node: Server) => node.admin('SELECT * FROM ledger_accounts ORDER BY id')
  await expect.poll(() => books(survivors[0]), { timeout: MINUTES }).toEqual(await books(survivors[1]))
})
