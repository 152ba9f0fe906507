// The names by which rules speak of single nodes. On a concrete graph, each is the `nameKey` of exactly one.
import { InputError } from '../../base/errors';
import { bindingName, individualsIn } from '../dl/names';
import { type Rule, treeOf } from './migration';

export const notOneNode = (name: string, key: string, count: number): InputError =>
  new InputError(`${name} must be the ${key} of one node, but is that of ${count === 0 ? 'none' : 'several'}`);

/** The DL names and NODE `$parameters` of the rules. */
export const nodeNamesIn = (rules: Rule[]): string[] =>
  individualsIn(rules.map(({ body }) => treeOf(body))).map(bindingName);
