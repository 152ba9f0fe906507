// Picks the lemmas about closures that one try at a proof gets. They come in kinds, since each that a proof does not
// need makes it harder to find.
import { LIMITS } from '../../base/limits';
import { same } from '../../logic/terms/atoms';
import { allOf, anyOf } from '../../logic/terms/boolean';
import { opened, substitute } from '../../logic/terms/rewrite';
import { type Choice, conjuncts, numberedVariable, type Op, subterms, type Term } from '../../logic/terms/term';
import {
  closesCycle,
  type Closure,
  type Destination,
  ends,
  includes,
  keeps,
  leaves,
  nearest,
  type NodeSet,
  reversed,
  starts,
} from './closure-lemmas';

export type Induction =
  'none' | 'cycles' | 'nearest' | 'nearestTwice' | 'inclusion' | 'sets' | 'finite' | 'exits' | 'mirror';

/** Formulas of these kinds are not tried as sets. */
const NO_SETS: Op['kind'][] = ['not', 'alive', 'hasType', 'equal'];

const isConstant = ({ op }: Term): boolean => op.kind === 'constant';

const describesNode = ({ op, sort, free }: Term): boolean =>
  sort === 'bool' && free.length === 1 && free[0].sort === 'node' && !NO_SETS.includes(op.kind);

/** The named nodes, and what the formulas say of one node, the outermost and earliest first. */
function setsIn(formulas: Term[]): NodeSet[] {
  const terms = formulas.flatMap((formula) => subterms([formula]));
  const names = [...new Set(terms.filter((term) => isConstant(term) && term.sort === 'node'))];
  const node = numberedVariable('parameter', 0, 'node');
  const claims = terms.filter(describesNode).map((term) => substitute(term, term.free, [node]));
  if (names.length > 0) claims.unshift(anyOf(names.map((name) => same(node, name))));
  return [...new Set(claims)]
    .slice(0, LIMITS.solver.inductionSets)
    .map((claim) => (own) => substitute(claim, [node], [own]));
}

/** The formula says that one of these sets has a member. */
function witnessesOf(formula: Term): NodeSet[] {
  if (formula.op.kind === 'and' || formula.op.kind === 'or') return formula.args.flatMap(witnessesOf);
  if (formula.op.kind !== 'exists') return [];
  const [[variable], body] = opened(formula);
  return variable.sort === 'node' ? [(node) => substitute(body, [variable], [node])] : [];
}

/** The closure, turned towards `end`, if all that `body` says of `subject` is that a path joins the two. */
function closureTowards(end: Term, subject: Term, body: Term, closures: Map<Choice, Closure>): Closure | undefined {
  const aboutSubject = conjuncts(body).filter(({ op, free }) => op.kind !== 'alive' && free.includes(subject));
  if (aboutSubject.length !== 1) return undefined;
  const [{ op, args }] = aboutSubject;
  if (op.kind !== 'choice' || args.length !== 2 || !args.includes(end)) return undefined;
  const closure = closures.get(op.choice);
  if (!closure) return undefined;
  return args[1] === end ? closure : reversed(closure);
}

/** Where the term says that its one free node has a path to, or from, a named node or one of some kind. */
function destinationIn(term: Term, closures: Map<Choice, Closure>): Destination | undefined {
  if (term.free.length !== 1) return undefined;
  const [subject] = term.free;
  const name = term.op.kind === 'choice' ? term.args.find(isConstant) : undefined;
  if (!name && term.op.kind !== 'exists') return undefined;
  const [[end], body] = name ? [[name], term] : opened(term);
  const closure = closureTowards(end, subject, body, closures);
  if (!closure) return undefined;
  const aboutEnd = allOf(conjuncts(body).filter(({ free }) => !free.includes(subject)));
  return { closure, isTarget: (node) => (name ? same(node, name) : substitute(aboutEnd, [end], [node])) };
}

/** Of the goal's witnesses, one is nearest to where the known formulas say that a path leads. */
function nearestWitnesses([goal, ...known]: Term[], closures: Map<Choice, Closure>, rounds: number): Term[] {
  const sets = witnessesOf(goal).slice(0, LIMITS.solver.comparedPaths);
  const destinations = subterms(known).flatMap((term) => destinationIn(term, closures) ?? []);
  return destinations
    .slice(0, LIMITS.solver.comparedPaths)
    .flatMap((each) => sets.map((has) => nearest(each, has, rounds)));
}

/** The first formula is the goal, and the others are known. */
export function inductions(induction: Induction, closures: Map<Choice, Closure>, formulas: Term[]): Term[] {
  const compared = [...closures.values()].slice(0, LIMITS.solver.comparedPaths);
  const bothWays = compared.flatMap((each) => [each, reversed(each)]);
  const pairs = compared.flatMap((own) => compared.filter((other) => other !== own).map((other) => ({ own, other })));
  const inclusions = pairs.map(({ own, other }) => includes(own, other));
  const inGoal = subterms([formulas[0]]).map(({ op }) => (op.kind === 'choice' ? closures.get(op.choice) : undefined));
  const pairsOfGoal = pairs.filter(({ own }) => inGoal.includes(own));
  const overSets = (lemma: (closure: Closure, has: NodeSet) => Term): Term[] =>
    setsIn(formulas).flatMap((has) => bothWays.map((each) => lemma(each, has)));
  switch (induction) {
    case 'none':
      return [];
    case 'cycles':
      return pairsOfGoal.map(({ own, other }) => closesCycle(own, other));
    case 'mirror':
      return pairsOfGoal.map(({ own, other }) => includes(own, reversed(other)));
    case 'nearest':
      return nearestWitnesses(formulas, closures, 1);
    case 'nearestTwice':
      return nearestWitnesses(formulas, closures, 2);
    case 'inclusion':
      return [...inclusions, ...bothWays.map(starts)];
    case 'sets':
      return [...inclusions, ...overSets(keeps)];
    case 'finite':
      return overSets(ends);
    case 'exits':
      return [
        ...pairs.map(({ own, other }) => leaves(own, other.reaches)),
        ...bothWays.map((each) => leaves(each, same)),
      ];
  }
}
