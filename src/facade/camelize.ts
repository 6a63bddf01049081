/** Unlike inflection's, it keeps the case of every letter but those after a separator. */
export const camelize = (text: string): string =>
  text.trim().replace(/[-_\s]+(.)?/g, (_, next?: string) => next?.toUpperCase() ?? '')
