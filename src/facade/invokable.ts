/** A class that may be called with or without `new`. */
export type Invokable<Class extends new (...args: never) => unknown> = Class &
  ((...args: ConstructorParameters<Class>) => InstanceType<Class>)

export const invokable = <Class extends new (...args: never) => unknown>(target: Class): Invokable<Class> =>
  new Proxy(target, { apply: (_, __, args) => Reflect.construct(target, args) as unknown }) as Invokable<Class>
