/** A scalar function, an aggregate and a table function, for report.sql. */

export const EmailDomain = {
  args: ['string'],
  returns: 'string',
  doc: 'The part of an address after the @, in lower case.',
  evaluate: (address: string | null) => address?.match(/@(.+)$/)?.[1].toLowerCase() ?? null,
};

interface Sums {
  readonly weighted: number;
  readonly weights: number;
}

const add = (a: Sums, b: Sums): Sums => ({ weighted: a.weighted + b.weighted, weights: a.weights + b.weights });

export const WeightedMean = {
  args: ['double', 'double'],
  returns: 'double',
  initialize: (): Sums => ({ weighted: 0, weights: 0 }),
  update: (sums: Sums, value: number | null, weight: number | null): Sums =>
    value === null || weight === null ? sums : add(sums, { weighted: value * weight, weights: weight }),
  merge: add,
  evaluate: ({ weighted, weights }: Sums) => (weights === 0 ? null : weighted / weights),
};

export const Hashtags = {
  args: ['string'],
  columns: { tag: 'string' },
  *evaluate(text: string | null) {
    for (const [, tag] of text?.matchAll(/#(\w+)/g) ?? []) yield { tag };
  },
};
