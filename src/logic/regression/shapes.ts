// While a formula is regressed, an element is either old, or `created(site, row)` for a row of such elements. Its shape
// is that tree of sites, and its leaves are the old elements in it.
import { created, same } from '../terms/atoms';
import { and } from '../terms/boolean';
import { FALSE, type Site, type Sort, type Term } from '../terms/term';

export const isCreated = ({ op }: Term): boolean => op.kind === 'created';

/** Undefined for an old element. */
export const siteOf = ({ op }: Term): Site | undefined => (op.kind === 'created' ? op.site : undefined);

export const leavesOf = (element: Term): readonly Term[] =>
  element.op.kind === 'created' ? element.args.flatMap(leavesOf) : [element];

const shapeKeyOf = ({ op, args }: Term): string =>
  op.kind === 'created' ? `${op.site.id}(${args.map(shapeKeyOf).join()})` : '_';

/** Equal for rows whose elements differ only in their leaves. */
export const shapeKey = (row: readonly Term[]): string => row.map(shapeKeyOf).join();

/** An element of the same shape, with leaves that `nextLeaf` makes from left to right. */
export function withLeaves(element: Term, nextLeaf: (sort: Sort) => Term): Term {
  if (element.op.kind !== 'created') return nextLeaf(element.sort);
  const row = element.args.map((arg) => withLeaves(arg, nextLeaf));
  return created(element.op.site, row);
}

/** Identity, said of the leaves alone. It takes a variable to stand for something old, as it does in a result. */
export function sameElement(a: Term, b: Term): Term {
  if (!isCreated(a) && !isCreated(b)) return same(a, b);
  if (shapeKeyOf(a) !== shapeKeyOf(b)) return FALSE;
  const others = leavesOf(b);
  return and(...leavesOf(a).map((leaf, index) => same(leaf, others[index])));
}

/** Whether the site makes relationships that an edge atom of this type can be about. Without a type, any will do. */
export const makesType = ({ labels }: Site, type: string | undefined): boolean => !type || labels.includes(type);
