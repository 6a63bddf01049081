import { createRequire } from 'node:module'
import type * as Api from '@opentelemetry/api'
import type * as Sdk from '@opentelemetry/sdk-trace-base'
import { expect, onTestFinished, test, vi } from 'vitest'
import { Db } from 'sequent-orm'
import { eachDatabase } from '../../support/databases.js'
import { Entry, ids, inOrder, open, recorder, useBank } from './bank.js'

const require = createRequire(import.meta.url)
const { trace, SpanStatusCode } = require('@opentelemetry/api') as typeof Api
const sdk = require('@opentelemetry/sdk-trace-base') as typeof Sdk

const SECRET = 'a private note'
const secretly = Db.insert(Entry, { accountId: 1, note: SECRET })

eachDatabase('observability', (on) => {
  useBank(on)

  test('the logger gets each statement with its time, and no values unless asked', async () => {
    const { events, statements, logger } = recorder()
    await on.run(Db.withOptions({ logger })(Db.transaction(inOrder(open(1), secretly, ids))))
    await on.failure(Db.withOptions({ logger })(Db.insert(Entry, { accountId: 7654321, note: SECRET })))
    expect(statements().map(({ sql }) => sql.split(' ')[0])).toEqual(
      expect.arrayContaining(['BEGIN', 'SELECT', 'COMMIT']),
    )
    expect(statements().find(({ sql }) => sql.startsWith('SELECT'))).toMatchObject({ rows: 1 })
    expect(statements().every(({ durationMs }) => durationMs > 0)).toBe(true)
    expect(statements().flatMap(({ error }) => error?._tag ?? [])).toEqual(['ForeignKeyViolation'])
    expect(JSON.stringify(statements().map(({ durationMs: _, ...rest }) => rest))).not.toMatch(/private|7654321/)
    await on.run(Db.withOptions({ logger, logParameters: true })(secretly))
    expect(JSON.stringify(events)).toContain(SECRET)
  })

  test('a logger that throws changes no outcome', async () => {
    const warning = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined)
    onTestFinished(() => warning.mockRestore())
    await on.run(Db.withOptions({ logger: () => JSON.parse('{') })(Db.transaction(open(1))))
    expect(warning.mock.calls[0]?.[0]).toContain('The logger failed')
    expect(await on.run(ids)).toEqual([1])
  })

  test('statements are spans inside the span of their transaction', async () => {
    const exporter = new sdk.InMemorySpanExporter()
    trace.setGlobalTracerProvider(
      new sdk.BasicTracerProvider({ spanProcessors: [new sdk.SimpleSpanProcessor(exporter)] }),
    )
    onTestFinished(() => trace.disable())
    await on.run(ids)
    await on.failure(Db.withOptions({ tracing: true })(Db.transaction(inOrder(ids, secretly))))
    const spans = exporter.getFinishedSpans()
    const [outer, inner] = [spans.at(-1)!, spans.slice(0, -1)]
    expect([outer.name, inner[0]!.name, inner[1]!.name, inner.at(-1)!.name]).toEqual([
      'transaction',
      'BEGIN',
      'SELECT',
      'ROLLBACK',
    ])
    for (const span of inner) expect(span.parentSpanContext?.spanId).toBe(outer.spanContext().spanId)
    const failed = inner.find(({ status }) => status.code === SpanStatusCode.ERROR)
    expect(failed?.attributes).toMatchObject({
      'error.type': 'ForeignKeyViolation',
      'db.query.text': expect.stringContaining('entries'),
    })
    expect(JSON.stringify(spans.map(({ attributes, status }) => [attributes, status]))).not.toContain(SECRET)
  })
})
