/** Gives each parent the children whose `key` is its id, under `name`. */
export const attach = (parents, name, children, key) => {
  const byId = new Map(parents.map((parent) => [parent.id, (parent[name] = [])]))
  for (const child of children) byId.get(child[key]).push(child)
  return parents
}
