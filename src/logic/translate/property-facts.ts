// Finds what rules say about the value of one property, for proofs by induction over the rows that write it.
import { symbolOf } from '../terms/action';
import { allOf, anyOf, not } from '../terms/boolean';
import { replace } from '../terms/rewrite';
import { subterms, type Term } from '../terms/term';

type ValueTest = (value: Term) => Term;

/** What the formulas say about one property alone, and the opposite of each, as tests of any value. */
export function factsAbout(symbol: string, formulas: Term[]): ValueTest[] {
  const terms = subterms(formulas);
  const reads = terms.filter((term) => symbolOf(term) === symbol);
  return reads.flatMap((read) => factsAboutRead(read, terms));
}

/** Whether the term varies with nothing but `read`. */
function dependsOnlyOn(read: Term, term: Term): boolean {
  if (term === read || term.free.length === 0) return true;
  const isPlainOperator = term.args.length > 0 && term.height === 0 && !symbolOf(term);
  return isPlainOperator && term.args.every((arg) => dependsOnlyOn(read, arg));
}

function factsAboutRead(read: Term, terms: Term[]): ValueTest[] {
  const isTest = (term: Term): boolean => term.sort === 'bool' && term.free.length > 0 && dependsOnlyOn(read, term);
  const asTestOfAny =
    (fact: Term): ValueTest =>
    (value) =>
      replace(fact, (term) => (term === read ? value : undefined));
  // The largest tests are the arguments of terms that speak of more.
  const contexts = terms.filter((term) => !dependsOnlyOn(read, term) && term.args.some(isTest));
  return contexts.flatMap((context) => {
    const tests = context.args.filter(isTest);
    const fact = context.op.kind === 'or' ? anyOf(tests) : allOf(tests);
    return [asTestOfAny(fact), asTestOfAny(not(fact))];
  });
}
