// Checks calls of functions and procedures against their signatures.
import { didYouMean } from '../../base/source';
import type { Call, ClauseOf, Expression } from '../cypher/ast';
import { BUILT_INS } from '../cypher/built-ins';
import { aggregatesIn, findAll, isAggregate } from '../cypher/walk';
import type { Faults } from './faults';
import { type Signature, signatureOfProcedure, signaturesOfFunction } from './signatures';
import {
  ANY,
  BOOLEAN,
  either,
  isSurely,
  itemsOf,
  LIST,
  listOf,
  mayBe,
  merged,
  PATH,
  SCALAR,
  type StaticType,
  STRING,
} from './static-types';

type ProcedureCall = ClauseOf<'callProcedure'>;

/** Where Neo4j knows more of the result than the signature says. */
const RESULTS = new Map<string, (args: StaticType[]) => StaticType>([
  ['collect', ([item]) => listOf(item)],
  ['head', ([list]) => itemsOf(list)],
  ['last', ([list]) => itemsOf(list)],
  ['tail', ([list]) => listOf(itemsOf(list))],
  ['reverse', ([own]) => (isSurely(own, either(LIST, STRING)) ? own : either(LIST, STRING))],
  ['coalesce', merged],
  ['min', ([own]) => own],
  ['max', ([own]) => own],
]);

/** These ask more of their argument than their signatures say. */
const CONVERSIONS = new Set(['tostring', 'toboolean']);

function checkArguments(signature: Signature, args: Expression[], types: StaticType[], faults: Faults): void {
  for (const [index, wanted] of signature.parameters.slice(0, args.length).entries()) {
    // Neo4j still compiles a list in the place of a Boolean here, and fails when a row comes.
    if (mayBe(wanted, BOOLEAN) && mayBe(types[index], LIST)) continue;
    faults.expect(types[index], wanted, `argument ${index + 1} of ${signature.name}()`, args[index]);
  }
}

/** Later versions of APOC and Neo4j give some calls more arguments, and none fewer. */
function checkCount({ name, parameters, required }: Signature, call: Call | ProcedureCall, faults: Faults): void {
  const { length } = call.args;
  if (length < required) faults.reject(`${name}() needs ${required} arguments, and is given ${length}`, call);
  if (length > parameters.length) faults.forms.add('more-arguments');
}

function checkBuiltIn({ name, args, at }: Call, faults: Faults): void {
  const arity = BUILT_INS.get(name);
  if (!arity) return faults.lack(`function ${name}()${didYouMean(name, [...BUILT_INS.keys()])}`, at);
  if (args.length < arity.least || args.length > arity.most) {
    faults.fail(`${name}() cannot take ${args.length} arguments`, at);
  }
}

function checkAggregation(call: Call, faults: Faults): void {
  if (!isAggregate(call)) {
    if (call.distinct && BUILT_INS.has(call.name)) faults.reject(`${call.name}() cannot take DISTINCT`, call);
    return;
  }
  const [inner] = aggregatesIn(call.args);
  if (inner) faults.reject(`${inner.name}() cannot stand inside ${call.name}(). Aggregate in two steps`, inner);
  const random = findAll(call.args, 'call').find(({ name }) => name === 'rand' || name === 'randomuuid');
  if (random) faults.reject(`${random.name}() cannot stand inside ${call.name}(). Compute it in a WITH first`, random);
}

/** `types` are those of the arguments. Returns that of the result. */
export function checkFunction(call: Call, types: StaticType[], faults: Faults): StaticType {
  const { name, args } = call;
  if (!name.includes('.')) checkBuiltIn(call, faults);
  checkAggregation(call, faults);
  const signatures = signaturesOfFunction(name);
  if (signatures.length === 0) faults.unlisted.add(name);
  // The grammar gives these other arguments than the server lists.
  if (name === 'coalesce') return merged(types);
  if (name === 'count' && args.length === 0) return signatures[0].result;
  if (name === 'trim') return checkFunction({ ...call, name: 'btrim' }, types, faults);
  if (name === 'length' && !mayBe(types[0], PATH) && mayBe(types[0], either(LIST, STRING))) {
    faults.forms.add('length-of-list');
    return signatures[0].result;
  }
  const signature = signatures.find(({ parameters }) => parameters.length >= args.length) ?? signatures.at(-1);
  if (!signature) return name === 'isnormalized' ? BOOLEAN : ANY;
  if (call.written && call.written !== signature.name) {
    faults.reject(`there is no function ${call.written}(). Did you mean ${signature.name}()?`, call);
  }
  checkCount(signature, call, faults);
  checkArguments(signature, args, types, faults);
  if (CONVERSIONS.has(name) && !mayBe(types[0], SCALAR)) {
    faults.reject(`${signature.name}() needs a single value`, call);
  }
  return RESULTS.get(name)?.(types) ?? signature.result;
}

/** Returns the type of each column that is yielded. A call `isAlone` if it is the whole statement. */
export function checkProcedure(
  call: ProcedureCall,
  types: StaticType[],
  isAlone: boolean,
  faults: Faults,
): StaticType[] {
  const { name, yields } = call;
  if (yields === '*' && !isAlone) faults.reject('YIELD * needs the call to be the whole statement. List the columns');
  if (call.hasNoBrackets && !isAlone) faults.reject(`the call of ${name} needs brackets`);
  const named = yields === '*' ? [] : yields;
  const signature = signatureOfProcedure(name);
  if (!signature) {
    faults.unlisted.add(name);
    return named.map(() => ANY);
  }
  if (name !== signature.name) faults.reject(`there is no procedure ${name}. Did you mean ${signature.name}?`);
  if (!call.hasNoBrackets) checkCount(signature, call, faults);
  checkArguments(signature, call.args, types, faults);
  const columns = [...signature.columns.keys()];
  const choices = columns.length > 0 ? `It yields ${columns.join(', ')}` : 'It yields nothing';
  if (named.length === 0 && columns.length > 0 && !isAlone) faults.reject(`${name} needs a YIELD here. ${choices}`);
  if (yields === '*' && columns.length === 0) faults.reject(`${name} takes no YIELD. ${choices}`);
  return named.map(({ column }) => {
    if (!signature.columns.has(column)) faults.reject(`${name} has no column \`${column}\`. ${choices}`);
    return signature.columns.get(column) ?? ANY;
  });
}

/** A call that yields nothing can end a statement, like a write. */
export const yieldsNothing = ({ yields }: ProcedureCall): boolean => yields !== '*' && yields.length === 0;
