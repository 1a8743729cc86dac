/** The indexes of the items, by key, in the order in which each key first occurs. */
export function groupIndexes<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): number[][] {
  const groups = new Map<unknown, number[]>();
  items.forEach((item, index) => {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(index);
  });
  return [...groups.values()];
}
