/** The checks can fail: each rule is given a statement that breaks it. */
import { expect, test } from 'vitest'
import { faultsIn } from './check.js'
import { parse } from './parser.js'
import { brokenRules, RULES } from './rules.js'

const BREAKING: Readonly<Record<string, string>> = {
  'TRUE or FALSE': 'SELECT 1 FROM [t] WHERE [a] = TRUE',
  'FOR UPDATE': 'SELECT [a] FROM [t] FOR UPDATE',
  'TOP with OFFSET': 'SELECT TOP (1) [a] FROM [t] ORDER BY [a] OFFSET 1 ROWS',
  'FETCH of no rows': 'SELECT [a] FROM [t] ORDER BY [a] OFFSET 1 ROWS FETCH NEXT 0 ROWS ONLY',
  'a ranking with no order': 'SELECT ROW_NUMBER() OVER (PARTITION BY [a]) FROM [t]',
  'over 1,000 rows in VALUES': `INSERT INTO [t] ([a]) VALUES ${Array(1001).fill('(1)').join(', ')}`,
  'over 2,098 parameters': 'SELECT @p1',
  'an unknown function': 'SELECT CHAR_LENGTH([a]) FROM [t]',
  'an undeclared variable': 'SELECT @p2',
  'a derived column with no name of its own': 'SELECT * FROM (SELECT [t].[a], [t].[b] AS [A] FROM [t]) AS [d]',
  'a column that is not grouped by': 'SELECT [t].[a], COUNT(*) FROM [t] AS [t] GROUP BY [t].[b]',
  'a group of a subquery or a constant': 'SELECT COUNT(*) FROM [t] GROUP BY @p1',
  'an aggregate of a subquery': 'SELECT SUM((SELECT 1)) FROM [t]',
  'an aggregate of its own and an outer column': 'SELECT (SELECT SUM([u].[a] + [t].[a]) FROM [u] AS [u]) FROM [t]',
  'an order by one term twice': 'SELECT [a] FROM [t] ORDER BY [a], [a] DESC',
  'an order by a variable': 'SELECT [a] FROM [t] ORDER BY CAST(@p1 AS int)',
  'distinct rows in the order of something else': 'SELECT DISTINCT CAST([a] AS int) AS [b] FROM [t] ORDER BY [a]',
  'a recursion that stops at 100 steps':
    'WITH [r] AS (SELECT 1 AS [n] UNION ALL SELECT [n] FROM [r]) SELECT [n] FROM [r]',
}

test.each(Object.keys(RULES))('the rule against %s finds what the parser passes', (rule) => {
  const sql = BREAKING[rule]
  expect(brokenRules({ sql, parameters: rule.includes('2,098') ? 2099 : 1 })).toEqual([rule])
  expect(parse([sql])).toEqual(['OK'])
})

test('the parser refuses other dialects, also inside EXEC', () => {
  const foreign = [
    'SELECT [a] FROM [t] LIMIT 1',
    'SELECT [a] || [b] FROM [t]',
    'SELECT 1 WHERE [flag]',
    "EXEC(N'SELECT 1 ORDER BY 1 NULLS LAST')",
  ]
  expect(faultsIn(foreign.map((sql) => ({ sql, parameters: 0 })))).toEqual(
    foreign.map(() => expect.stringMatching(/^ERR/)),
  )
})
