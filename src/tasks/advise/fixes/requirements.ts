// Rules under `requires` that would keep a migration off the databases on which it fails.
import { TooLarge } from '../../../base/errors';
import { LIMITS } from '../../../base/limits';
import type { ClauseOf } from '../../../language/cypher/ast';
import { printExpression, printOperand, printPath, STRENGTH } from '../../../language/cypher/print';
import { findAll, requiredLabels } from '../../../language/cypher/walk';
import { printDl } from '../../../language/dl/print';
import { demandsUniqueness } from '../../../language/model/constraint';
import { printName } from '../../../language/values/print';
import { asFormula } from '../../../logic/roll-up/roll-up';
import { not } from '../../../logic/terms/boolean';
import { sidecarOf } from '../../../project/runners/discover';
import { goalIn } from '../../../prover/problem/problem';
import { type CandidateFix, type Edit, variableNameOf, wherePossible, withVariableRenamed } from './candidate';
import { guardsFor, keysBroughtUnder, type KeyWrite } from './guards';
import type { FixSite } from './site';

/** A rule as YAML has it. */
type Requirement = Record<string, string>;

/** The statement's rows, if one MATCH gives them. */
function matchOf({ reads }: FixSite): ClauseOf<'match'> | undefined {
  const [only] = reads;
  return reads.length === 1 && only.kind === 'match' && !only.optional ? only : undefined;
}

const patternOf = ({ patterns }: ClauseOf<'match'>): string => patterns.map(printPath).join(', ');

/** That no row's new key is another node's, before or after its own write. */
function keysStayApart(site: FixSite): Requirement[] {
  const match = matchOf(site);
  const { constraint } = site;
  if (!match || constraint?.keys.length !== 1 || constraint.entity !== 'node' || !demandsUniqueness(constraint)) {
    return [];
  }
  const [key] = constraint.keys;
  const written: KeyWrite[] = [
    ...findAll(site.writes, 'setProperty').filter((item) => item.key === key && item.value.kind !== 'literal'),
    ...keysBroughtUnder(constraint.label, key, site),
  ];
  return wherePossible(written, ({ target, value }) => {
    const name = variableNameOf(target);
    const own = findAll(match, 'node').find(({ variable }) => variable === name);
    if (!name || !own) return [];
    const labels = [...new Set([constraint.label, ...requiredLabels(own.labels)])].map(printName).join('|');
    const otherBefore = `other.${printName(key)}`;
    const otherAfter = printExpression(withVariableRenamed(value, name, 'other'));
    const taken = [...new Set([otherBefore, otherAfter])];
    const tests = [
      ...(match.where ? [printOperand(match.where, STRENGTH.and)] : []),
      `other <> ${printName(name)}`,
      `${printOperand(value, STRENGTH.arithmetic)} IN [${taken.join(', ')}]`,
    ];
    return { never: `${patternOf(match)}, (other:${labels})`, where: tests.join(' AND ') };
  });
}

/** That every row passes a guard, or that the statement's own WHERE turns none away. */
function rowsPass(site: FixSite): Requirement[] {
  const only = matchOf(site);
  return wherePossible(only ? [only] : [], (match): Requirement[] => {
    const every = patternOf(match);
    const guards = guardsFor(site);
    if (!match.where) return guards.map(({ condition }) => ({ every, must: condition }));
    const where = printExpression(match.where);
    return [
      ...guards.map(({ condition }) => ({ every, where, must: condition })),
      ...findAll(match.where, 'property').map((read) => ({ every, must: `${printExpression(read)} IS NOT NULL` })),
      { every, must: where },
    ];
  });
}

/** Only for a migration that is not all Cypher, since it is written in description logic. */
function weakestPrecondition({ problem, witness }: FixSite): Requirement[] {
  const obligation = problem.obligations.find(({ kind, rule }) => kind === 'violation' && rule === witness.rule);
  if (!obligation || problem.stage.migration.steps.every(({ kind }) => kind === 'cypher')) return [];
  try {
    const formula = asFormula(not(goalIn(problem.whole, obligation)));
    if (!formula) return [];
    const dl = printDl(formula);
    return dl.length <= LIMITS.advice.requirementText ? [{ dl }] : [];
  } catch (error) {
    if (error instanceof TooLarge) return [];
    throw error;
  }
}

/** A YAML migration has its own `requires`. A Cypher file has it in a sidecar, which may be yet to be written. */
function fileForRequirements({ problem, textOf }: FixSite): string {
  const { file, format } = problem.stage.migration;
  if (format === 'yaml') return file;
  const sidecars = sidecarOf(file);
  return sidecars.find((each) => textOf(each) !== undefined) ?? sidecars[0];
}

function asListItem(requirement: Requirement, indent: string): string {
  return Object.entries(requirement)
    .map(([key, value], index) => `${indent}${index === 0 ? '-' : ' '} ${key}: ${JSON.stringify(value)}\n`)
    .join('');
}

function editAdding(requirement: Requirement, site: FixSite): Edit {
  const file = fileForRequirements(site);
  const old = site.textOf(file) ?? '';
  const insert = (at: number, text: string): Edit => ({ file, at, end: at, text });
  const list = /^(requires:.*\n)( *)-/m.exec(old);
  if (list) {
    const [, heading, indent] = list;
    return insert(list.index + heading.length, asListItem(requirement, indent));
  }
  const beforeSteps = Math.max(old.search(/^steps:/m), 0);
  return insert(beforeSteps, `requires:\n${asListItem(requirement, '  ')}`);
}

export function requirementFixes(site: FixSite): CandidateFix[] {
  // A change set has no sidecar.
  if (site.problem.stage.migration.name !== undefined) return [];
  return [...keysStayApart(site), ...weakestPrecondition(site), ...rowsPass(site)].map((requirement) => ({
    summary: 'require what it needs of the database',
    skips: 'It skips no rows, but may run only where the requirement holds.',
    edits: [editAdding(requirement, site)],
  }));
}
