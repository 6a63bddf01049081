import type { ResolveHook } from 'node:module'

const ENTRY = new URL('../entry.mjs', import.meta.url).href

export const resolve: ResolveHook = (specifier, context, next) =>
  next(specifier === 'sequelize' ? ENTRY : specifier, context)
