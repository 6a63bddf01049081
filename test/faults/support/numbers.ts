/** A query of the numbers from 1 on, as `n`, by the title of a database. */
export const numbersOn = (title: string, count: number) => {
  if (title === 'PostgreSQL') return `SELECT n FROM generate_series(1, ${count}) AS n`
  if (title === 'MariaDB') return `SELECT seq AS n FROM seq_1_to_${count}`
  return `WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s WHERE n < ${count}) SELECT n FROM s`
}
