// The variables of the logic that a symbolic value depends on, and how to replace them.
import { memoized } from '../../../base/remembering';
import { spend } from '../../../base/work';
import { copyVariables, substitute } from '../../terms/rewrite';
import type { Term } from '../../terms/term';
import { collection, mapEntries, type Members, type Symbolic, type ValueCase } from './symbolic';

/** The variables, other than their own, that the members depend on. */
export function contextOf({ row, guard, item, variables }: Members): Term[] {
  const all = new Set([...row, ...guard.free, ...variablesOf(item)]);
  return [...all].filter((each) => !variables.includes(each));
}

/** The row variables that a value depends on. */
export function variablesOf(value: Symbolic | undefined): readonly Term[] {
  spend();
  switch (value?.kind) {
    case undefined:
      return [];
    case 'value':
    case 'entity':
      return value.term.free;
    case 'truth':
      return [...value.yes.free, ...value.no.free];
    case 'list':
      return value.items.flatMap(variablesOf);
    case 'map':
      return [...value.entries.values()].flatMap(variablesOf);
    case 'snapshot':
      return value.row;
    case 'collection':
    case 'only':
      return contextOf(value);
    case 'cases':
      return value.cases.flatMap((each) => [...each.when.free, ...variablesOf(each.value)]);
  }
}

function mapTerms(value: Symbolic, change: (term: Term) => Term): Symbolic {
  spend();
  const inner = (part: Symbolic): Symbolic => mapTerms(part, change);
  const inCase = (each: ValueCase): ValueCase => ({ when: change(each.when), value: inner(each.value) });
  const moved = (row: readonly Term[]): Term[] => row.flatMap((each) => change(each).free);
  switch (value.kind) {
    case 'value': {
      const { outline } = value;
      return { ...value, term: change(value.term), outline: outline && memoized(() => outline().map(inCase)) };
    }
    case 'entity':
      return { ...value, term: change(value.term), ends: value.ends && [change(value.ends[0]), change(value.ends[1])] };
    case 'truth':
      return { ...value, yes: change(value.yes), no: change(value.no) };
    case 'list':
      return { ...value, items: value.items.map(inner) };
    case 'map':
      return { ...value, entries: mapEntries(value.entries, inner) };
    case 'snapshot':
      return { ...value, isNull: change(value.isNull), row: moved(value.row), read: (key) => change(value.read(key)) };
    case 'cases':
      return { ...value, cases: value.cases.map(inCase) };
    case 'collection':
    case 'only':
      return {
        ...value,
        guard: change(value.guard),
        item: inner(value.item),
        row: moved(value.row),
        isFirst: value.isFirst && change(value.isFirst),
      };
  }
}

export const substituted = (value: Symbolic, variables: readonly Term[], terms: readonly Term[]): Symbolic =>
  mapTerms(value, (term) => substitute(term, variables, terms));

/** The same members over new variables, for a use that may meet another use. */
export function copyOf(members: Members): Members {
  const variables = copyVariables(members.variables);
  // Substitution keeps the kind of a value.
  const copy = substituted(collection(members), members.variables, variables) as Members;
  return { ...copy, variables };
}
