// The outlines of the results of functions that make, take apart or pass on lists and maps.
import { pureFunction } from '../../../language/values/functions';
import { itemsOf, likeAnItemOrNull, likeStrictResult, likeTheirItems } from '../symbolic/list-items';
import { always, hasOutline, likeList, likeMap } from '../symbolic/outlines';
import { contentOf, type Symbolic, type ValueCase } from '../symbolic/symbolic';
import type { Evaluator } from './evaluator';

/** The function that each applies to the items of its list. */
const CONVERSIONS = new Map([
  ['tostringlist', 'tostring'],
  ['tointegerlist', 'tointegerornull'],
  ['tofloatlist', 'tofloatornull'],
  ['tobooleanlist', 'tobooleanornull'],
]);

const KEEPING_ITEMS = /^(tail|reverse|apoc\.coll\.(toset|sort(nodes|maps|text)?|shuffle|union(all)?))$/;
const GIVING_MAPS =
  /^(properties|apoc\.map\.(merge|from|set|remove|clean|submap|flatten|groupby).*|apoc\.convert\.(tomap|fromjsonmap))$/;
const GIVING_NESTED_LISTS =
  /^(nodes|relationships|apoc\.text\.regexgroups|apoc\.coll\.(zip|pairs|pairsmin|combinations|frequencies))$/;

function convertedItems(name: string, list: Symbolic, evaluator: Evaluator): ValueCase[] {
  const convert = pureFunction(name);
  return itemsOf(list).map((item) => ({
    when: item.when,
    value: convert ? evaluator.onItem(item).applied(convert, [item.value]) : item.value,
  }));
}

/** Gives the result of a call its outline. */
export function outlinedCall(result: Symbolic, name: string, args: Symbolic[], evaluator: Evaluator): Symbolic {
  if (args.length === 0) return result;
  const [first] = args;
  const conversion = CONVERSIONS.get(name);
  if (conversion) return likeStrictResult(result, args, () => likeList(convertedItems(conversion, first, evaluator)));
  if (GIVING_MAPS.test(name)) return likeStrictResult(result, args.slice(0, 1), likeMap);
  if (GIVING_NESTED_LISTS.test(name)) {
    const item = (): Symbolic => evaluator.unknownCompound(`the function ${name}()`);
    return likeStrictResult(result, args, () => likeList([always(item())]));
  }
  if (name === 'length') return likeStrictResult(result, args);
  const isShaped = args.some((arg) => hasOutline(arg) || contentOf(arg) !== 'flat');
  if (!isShaped) return result;
  if (name === 'head' || name === 'last') return likeAnItemOrNull(result, first);
  if (KEEPING_ITEMS.test(name)) return likeTheirItems(result, name.includes('union') ? args : [first]);
  return result;
}
