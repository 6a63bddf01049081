import ts from 'typescript'

/** The exports of entry points, and of their namespaces, with a declaration or an overload that has no doc comment. */
export const undocumentedIn = (entries) => {
  const files = entries.map(({ types }) => types)
  const program = ts.createProgram(files, { module: ts.ModuleKind.Node16, types: [], noLib: true })
  const checker = program.getTypeChecker()
  const isDocumented = (node) => ts.getJSDocCommentsAndTags(node).some(({ comment }) => comment)

  const within = (module, prefix) =>
    checker.getExportsOfModule(module).flatMap((symbol) => {
      const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
      const isNamespace = target.declarations.some(ts.isSourceFile)
      const nodes = isNamespace ? symbol.declarations.map(({ parent }) => parent) : target.declarations
      const name = prefix + symbol.name
      return [...(nodes.every(isDocumented) ? [] : [name]), ...(isNamespace ? within(target, `${name}.`) : [])]
    })

  return entries.flatMap(({ name, types }) =>
    within(checker.getSymbolAtLocation(program.getSourceFile(types)), name === '' ? '' : `/${name}: `),
  )
}
