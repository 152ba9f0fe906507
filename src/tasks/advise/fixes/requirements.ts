// Rules under `requires` that would keep a migration off the databases on which it fails.
import { TooLarge } from '../../../base/errors';
import { LIMITS } from '../../../base/limits';
import type { ClauseOf, Expression } from '../../../language/cypher/ast';
import { printExpression, printOperand, printPath } from '../../../language/cypher/print';
import { findAll, requiredLabels } from '../../../language/cypher/walk';
import { printDl } from '../../../language/dl/print';
import { demandsUniqueness } from '../../../language/model/constraint';
import { printName } from '../../../language/values/print';
import { asFormula } from '../../../logic/roll-up/roll-up';
import { not } from '../../../logic/terms/boolean';
import { sidecarOf } from '../../../project/runners/discover';
import { goalIn } from '../../../prover/problem/problem';
import { guardsFor } from './guards';
import { type Candidate, type Edit, nameOf, possible, renamed, type Site } from './site';

type Written = Record<string, string>;

/** The statement's rows, if one MATCH gives them. */
function matchOf({ reads }: Site): ClauseOf<'match'> | undefined {
  const [only] = reads;
  return reads.length === 1 && only.kind === 'match' && !only.optional ? only : undefined;
}

const patternOf = ({ patterns }: ClauseOf<'match'>): string => patterns.map(printPath).join(', ');

/** That no row's new key is another node's, before or after its own write. */
function keysStayApart(site: Site): Written[] {
  const match = matchOf(site);
  const { constraint } = site;
  if (!match || constraint?.keys.length !== 1 || constraint.entity !== 'node' || !demandsUniqueness(constraint)) {
    return [];
  }
  const [key] = constraint.keys;
  const written = [
    ...findAll(site.writes, 'setProperty').filter((item) => item.key === key && item.value.kind !== 'literal'),
    ...findAll(site.writes, 'setLabels')
      .filter(({ present, labels }) => present && requiredLabels(labels).includes(constraint.label))
      .map(({ target }) => ({ target, value: { kind: 'property', subject: target, key } satisfies Expression })),
  ];
  return possible(written, ({ target, value }) => {
    const name = nameOf(target);
    const own = findAll(match, 'node').find(({ variable }) => variable === name);
    if (!name || !own) return [];
    const labels = [...new Set([constraint.label, ...requiredLabels(own.labels)])].map(printName).join('|');
    const taken = new Set([`other.${printName(key)}`, printExpression(renamed(value, name, 'other'))]);
    const tests = [
      ...(match.where ? [printOperand(match.where, 1)] : []),
      `other <> ${printName(name)}`,
      `${printOperand(value, 4)} IN [${[...taken].join(', ')}]`,
    ];
    return { never: `${patternOf(match)}, (other:${labels})`, where: tests.join(' AND ') };
  });
}

/** That every row passes a guard, or that the statement's own WHERE turns none away. */
function rowsPass(site: Site): Written[] {
  const match = matchOf(site);
  if (!match) return [];
  return possible([match], () => {
    const where = match.where && printExpression(match.where);
    const each = guardsFor(site).map(({ condition }): Written => ({
      every: patternOf(match),
      ...(where && { where }),
      must: condition,
    }));
    const tested = [
      ...findAll(match.where, 'property').map((read) => `${printExpression(read)} IS NOT NULL`),
      ...(where ? [where] : []),
    ];
    return [...each, ...tested.map((must) => ({ every: patternOf(match), must }))];
  });
}

function weakestPrecondition({ problem, witness }: Site): Written[] {
  const obligation = problem.obligations.find(({ kind, rule }) => kind === 'violation' && rule === witness.rule);
  if (!obligation || problem.stage.migration.steps.every(({ kind }) => kind === 'cypher')) return [];
  try {
    const formula = asFormula(not(goalIn(problem.whole, obligation)));
    return formula && printDl(formula).length <= LIMITS.advice.requirementText ? [{ dl: printDl(formula) }] : [];
  } catch (error) {
    if (error instanceof TooLarge) return [];
    throw error;
  }
}

function added({ problem, textOf }: Site, rule: Written): Edit {
  const { file: own, format } = problem.stage.migration;
  const file =
    format === 'yaml' ? own : (sidecarOf(own).find((each) => textOf(each) !== undefined) ?? sidecarOf(own)[0]);
  const text = textOf(file) ?? '';
  const item = (indent: string): string =>
    Object.entries(rule)
      .map(([key, value], index) => `${indent}${index === 0 ? '-' : ' '} ${key}: ${JSON.stringify(value)}\n`)
      .join('');
  const list = /^(requires:.*\n)( *)-/m.exec(text);
  const at = list ? list.index + list[1].length : Math.max(text.search(/^steps:/m), 0);
  return { file, at, end: at, text: list ? item(list[2]) : `requires:\n${item('  ')}` };
}

/** A change set has no sidecar. */
export function required(site: Site): Candidate[] {
  if (site.problem.stage.migration.name !== undefined) return [];
  return [...keysStayApart(site), ...weakestPrecondition(site), ...rowsPass(site)].map((rule) => ({
    summary: 'require what it needs of the database',
    skips: 'It skips no rows, but may run only where the requirement holds.',
    edits: [added(site, rule)],
  }));
}
