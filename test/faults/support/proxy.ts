/** A TCP relay in front of a server, which can lose what passes through it. */
import { once } from 'node:events'
import { type AddressInfo, connect, createServer, type Socket } from 'node:net'
import type { Server } from './servers.js'

export const startProxy = async (server: Server) => {
  const sockets = new Set<Socket>()
  /** `cutAt`: the server gets the request with this text, and its answer is lost. `silent`: nothing passes. */
  const faults: { cutAt?: string; silent?: boolean } = {}
  const relay = createServer((client) => {
    const upstream = connect(server.port, '127.0.0.1')
    let isDoomed = false
    for (const socket of [client, upstream]) {
      sockets.add(socket.setNoDelay().on('error', () => undefined))
      socket.on('close', () => (client.destroy(), upstream.destroy()))
    }
    client.on('data', (data) => {
      isDoomed ||= faults.cutAt !== undefined && data.includes(faults.cutAt)
      if (!faults.silent) upstream.write(data)
    })
    upstream.on('data', (data) => (isDoomed ? client.destroy() : faults.silent || client.write(data)))
  }).listen(0, '127.0.0.1')
  await once(relay, 'listening')
  const url = Object.assign(new URL(server.url), { port: (relay.address() as AddressInfo).port }).href
  return { url, faults, close: () => (sockets.forEach((socket) => socket.destroy()), void relay.close()) }
}
