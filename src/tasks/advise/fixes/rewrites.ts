// Other ways to write a clause, for the slips that people make most.
import type { Snippet } from '../../../base/source';
import type { Clause, ClauseOf, NodePattern, PathPattern } from '../../../language/cypher/ast';
import { printElement, printExpression, printPath } from '../../../language/cypher/print';
import { findAll, requiredLabels } from '../../../language/cypher/walk';
import { type Constraint, demandsUniqueness } from '../../../language/model/constraint';
import { leafSteps } from '../../../language/model/migration';
import { printName } from '../../../language/values/print';
import { type CandidateFix, type Edit, wherePossible } from './candidate';
import type { FixSite } from './site';

const ofKind = <Kind extends Clause['kind']>(clauses: Clause[], kind: Kind): ClauseOf<Kind>[] =>
  clauses.filter((clause): clause is ClauseOf<Kind> => clause.kind === kind);

function detaching(site: FixSite): CandidateFix[] {
  if (site.witness.rule !== 'delete-connected') return [];
  const plain = ofKind(site.writes, 'delete').filter(({ detach }) => !detach);
  return wherePossible(plain, (clause) => {
    const edit = site.yamlKeyOf(clause)
      ? site.replace(clause.at, 'delete', 'detachDelete')
      : site.rewrite(clause, `DETACH ${site.text(clause)}`);
    return { summary: 'use DETACH DELETE, which deletes its relationships too', edits: [edit] };
  });
}

/** Without a constraint, what a rule can count twice is a relationship. */
function mayCollide({ patterns }: ClauseOf<'create'>, constraint: Constraint | undefined): boolean {
  if (patterns.length !== 1) return false;
  const [{ nodes, relationships }] = patterns;
  if (!constraint) return relationships.length > 0;
  return nodes.some(({ labels }) => requiredLabels(labels).includes(constraint.label));
}

function createToMerge(clause: Clause, source: Snippet, site: FixSite): Edit {
  const { at } = clause;
  if (source === site.span.source && site.yamlKeyOf(clause)) return site.replace(at, 'create', 'merge', source);
  return site.replace(at, source.text.slice(at, at + 'CREATE'.length), 'MERGE', source);
}

/** For a constraint, in every statement, since a later CREATE would collide just as well. */
function merging(site: FixSite): CandidateFix[] {
  const { constraint, problem } = site;
  const edits = leafSteps(problem.stage.migration.steps).flatMap((step) => {
    if (step.kind !== 'cypher') return [];
    if (!constraint && step.source !== site.span.source) return [];
    const creates = findAll(step.statement, 'create').filter((clause) => mayCollide(clause, constraint));
    return wherePossible(creates, (clause) => createToMerge(clause, step.source, site));
  });
  if (edits.length === 0) return [];
  const skips = 'It creates nothing where the pattern is already there.';
  return [{ summary: 'use MERGE for CREATE', skips, edits, isGeneral: edits.length > 1 }];
}

/** The one path of a CREATE, or of a MERGE with no ON ... SET. */
function solePathOf(clause: Clause): PathPattern | undefined {
  if (clause.kind === 'create' && clause.patterns.length === 1) return clause.patterns[0];
  if (clause.kind === 'merge' && clause.onCreate.length === 0 && clause.onMatch.length === 0) return clause.pattern;
  return undefined;
}

/** A MERGE that looks for the node by its key, and sets the rest. Undefined if the pattern lacks the key. */
function mergeByKey(node: NodePattern, variable: string, { label, keys }: Constraint): string | undefined {
  const labels = requiredLabels(node.labels);
  const entries = node.properties?.kind === 'map' ? node.properties.entries : [];
  const keyEntries = entries.filter(({ key }) => keys.includes(key));
  if (keyEntries.length < keys.length || !labels.includes(label)) return undefined;
  const name = printName(variable);
  const otherLabels = labels.filter((each) => each !== label);
  const otherEntries = entries.filter(({ key }) => !keys.includes(key));
  const items = [
    ...otherLabels.map((each) => `${name}:${printName(each)}`),
    ...otherEntries.map(({ key, value }) => `${name}.${printName(key)} = ${printExpression(value)}`),
  ];
  const keyAlone = printElement({
    ...node,
    variable,
    labels: { kind: 'label', name: label },
    properties: { kind: 'map', entries: keyEntries },
  });
  return items.length > 0 ? `MERGE ${keyAlone} ON CREATE SET ${items.join(', ')}` : `MERGE ${keyAlone}`;
}

/** The path, with only a variable in the place of one node. */
function referringTo(variable: string, node: NodePattern, path: PathPattern): PathPattern {
  const reference: NodePattern = { kind: 'node', variable, at: 0 };
  return { ...path, nodes: path.nodes.map((each) => (each === node ? reference : each)) };
}

function mergingOnKey(site: FixSite): CandidateFix[] {
  const { constraint } = site;
  if (!constraint || !demandsUniqueness(constraint)) return [];
  const skips = `A ${constraint.label} that has the key already is used as it is.`;
  return wherePossible(site.writes, (clause) => {
    const path = solePathOf(clause);
    if (!path) return [];
    return path.nodes.flatMap((node) => {
      const variable = node.variable ?? constraint.label.toLowerCase();
      let text = mergeByKey(node, variable, constraint);
      if (text === undefined) return [];
      if (path.relationships.length > 0) {
        text += `${site.gapBefore(clause)}${clause.kind.toUpperCase()} ${printPath(referringTo(variable, node, path))}`;
      }
      return { summary: 'MERGE on the key alone', skips, edits: [site.rewrite(clause, text)] };
    });
  });
}

function setting(site: FixSite): CandidateFix[] {
  const { constraint } = site;
  const isUniqueKey = (key: string): boolean =>
    constraint !== undefined && constraint.keys.includes(key) && demandsUniqueness(constraint);
  return wherePossible(ofKind(site.writes, 'set'), (clause): CandidateFix[] => {
    const text = site.text(clause);
    const [first, second] = clause.items;
    const instead = (summary: string, changed: string): CandidateFix[] =>
      changed === text ? [] : [{ summary, edits: [site.rewrite(clause, changed)] }];
    if (first.kind === 'setAll' && first.replace) {
      return instead('use += so that the other properties stay', text.replace('=', '+='));
    }
    if (first.kind !== 'setProperty') return [];
    const secondReadsFirst = findAll(second, 'property').some(({ key }) => key === first.key);
    if (secondReadsFirst) {
      const split = text.replace(/,\s*(?=\w+\.\w+\s*=)/, ' SET ');
      return instead('use two SETs, since one reads only the old values', split);
    }
    const isSameForAllRows = findAll(first.value, 'property').length === 0;
    if (second || !isSameForAllRows || !isUniqueKey(first.key)) return [];
    return instead('give each row a value of its own', text.replace(/=[^]*/, '= randomUUID()'));
  });
}

function droppingLimit(site: FixSite): CandidateFix[] {
  const limited = ofKind(site.reads, 'with').filter(({ limit }) => limit);
  return wherePossible(limited, (clause) => ({
    summary: 'drop the LIMIT',
    edits: [site.rewrite(clause, site.text(clause).replace(/\s+LIMIT\s+\S+/i, ''))],
  }));
}

function deletingLast(site: FixSite): CandidateFix[] {
  if (site.witness.rule !== 'deleted-entity') return [];
  const { clauses } = site;
  const last = clauses[clauses.length - 1];
  return wherePossible(ofKind(clauses.slice(0, -1), 'delete'), (clause) => {
    const next = clauses[clauses.indexOf(clause) + 1];
    const removal = site.replace(clause.at, site.span.source.text.slice(clause.at, next.at), '');
    const addition = site.append(last, site.gapBefore(clause) + site.text(clause));
    return { summary: 'delete last', edits: [removal, addition] };
  });
}

/** A pattern with a relationship can match the same node in several rows. */
function writingOnce(site: FixSite): CandidateFix[] {
  const { reads, writes } = site;
  const used = [...new Set(findAll(writes, 'variable').map(({ name }) => name))];
  const setsOneVariable = used.length === 1 && writes.every(({ kind }) => kind === 'set');
  if (!setsOneVariable || findAll(reads, 'relationship').length === 0) return [];
  return wherePossible(used, (name) => ({
    summary: `write each ${name} once`,
    skips: `It skips the rows that repeat ${name}.`,
    edits: [site.insertBefore(writes[0], { keyword: 'with', text: `DISTINCT ${printName(name)}` })],
  }));
}

/** In the order in which they are tried. */
const REWRITES = [detaching, mergingOnKey, merging, setting, droppingLimit, deletingLast, writingOnce];

export const rewriteFixes = (site: FixSite): CandidateFix[] => REWRITES.flatMap((find) => find(site));
