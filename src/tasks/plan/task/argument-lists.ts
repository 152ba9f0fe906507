// The lists of arguments that an action can be given.

/** Each way to take one candidate for every parameter. The last varies fastest. */
export function argumentLists<Item>(candidates: Item[][]): Item[][] {
  let chosen: Item[][] = [[]];
  for (const list of candidates) chosen = chosen.flatMap((some) => list.map((item) => [...some, item]));
  return chosen;
}
