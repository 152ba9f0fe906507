// Other ways to write a clause, for the slips that people make most.
import type { Clause, ClauseOf, NodePattern, PathPattern } from '../../../language/cypher/ast';
import { printElement, printExpression, printPath } from '../../../language/cypher/print';
import { findAll, requiredLabels } from '../../../language/cypher/walk';
import { demandsUniqueness } from '../../../language/model/constraint';
import { leafSteps } from '../../../language/model/migration';
import { printName } from '../../../language/values/print';
import { type Candidate, nameOf, possible, type Site } from './site';

const ofKind = <Kind extends Clause['kind']>(clauses: Clause[], kind: Kind): ClauseOf<Kind>[] =>
  clauses.filter((clause): clause is ClauseOf<Kind> => clause.kind === kind);

function detaching(site: Site): Candidate[] {
  const plain = ofKind(site.writes, 'delete').filter(
    ({ detach }) => !detach && site.witness.rule === 'delete-connected',
  );
  return possible(plain, (clause) => ({
    summary: 'use DETACH DELETE, which deletes its relationships too',
    edits: [
      site.keyOf(clause)
        ? site.replace(clause.at, 'delete', 'detachDelete')
        : site.rewrite(clause, `DETACH ${site.text(clause)}`),
    ],
  }));
}

/** In every statement, since a later CREATE would collide just as well. */
function merging(site: Site): Candidate[] {
  const { constraint, problem } = site;
  const isConcerned = ({ patterns }: ClauseOf<'create'>): boolean =>
    patterns.length === 1 &&
    (constraint
      ? patterns[0].nodes.some(({ labels }) => requiredLabels(labels).includes(constraint.label))
      : patterns[0].relationships.length > 0);
  const edits = leafSteps(problem.stage.migration.steps).flatMap((step) =>
    step.kind === 'cypher' && (constraint ?? step.source === site.span.source)
      ? possible(findAll(step.statement, 'create').filter(isConcerned), ({ at }) => {
          const [old, now] =
            step.source === site.span.source && site.keyOf({ at } as Clause)
              ? ['create', 'merge']
              : [step.source.text.slice(at, at + 6), 'MERGE'];
          return site.replace(at, old, now, step.source);
        })
      : [],
  );
  return edits.length > 0
    ? [
        {
          summary: 'use MERGE for CREATE',
          skips: 'It creates nothing where the pattern is already there.',
          edits,
          isGeneral: edits.length > 1,
        },
      ]
    : [];
}

function mergingOnKey(site: Site): Candidate[] {
  const { constraint } = site;
  if (!constraint || !demandsUniqueness(constraint)) return [];
  const rewritten = (clause: Clause, path: PathPattern, node: NodePattern): Candidate[] => {
    const entries = node.properties?.kind === 'map' ? node.properties.entries : [];
    const [keys, rest] = [true, false].map((isKey) =>
      entries.filter(({ key }) => constraint.keys.includes(key) === isKey),
    );
    if (keys.length < constraint.keys.length || !requiredLabels(node.labels).includes(constraint.label)) return [];
    const variable = node.variable ?? constraint.label.toLowerCase();
    const name = printName(variable);
    const others = requiredLabels(node.labels).filter((label) => label !== constraint.label);
    const items = [
      ...others.map((label) => `${name}:${printName(label)}`),
      ...rest.map(({ key, value }) => `${name}.${printName(key)} = ${printExpression(value)}`),
    ];
    const alone = printElement({
      ...node,
      variable,
      labels: { kind: 'label', name: constraint.label },
      properties: { kind: 'map', entries: keys },
    });
    const bare = path.nodes.map((each): NodePattern => (each === node ? { kind: 'node', variable, at: 0 } : each));
    const parts = [
      `MERGE ${alone}${items.length > 0 ? ` ON CREATE SET ${items.join(', ')}` : ''}`,
      ...(path.relationships.length > 0 ? [`${clause.kind.toUpperCase()} ${printPath({ ...path, nodes: bare })}`] : []),
    ];
    const skips = `A ${constraint.label} that has the key already is used as it is.`;
    return [
      { summary: 'MERGE on the key alone', skips, edits: [site.rewrite(clause, parts.join(site.gapBefore(clause)))] },
    ];
  };
  return possible(site.writes, (clause) => {
    const isBare = clause.kind === 'merge' && clause.onCreate.length + clause.onMatch.length === 0;
    const paths = clause.kind === 'create' ? clause.patterns : isBare ? [clause.pattern] : [];
    return paths.length === 1 ? paths[0].nodes.flatMap((node) => rewritten(clause, paths[0], node)) : [];
  });
}

function setting(site: Site): Candidate[] {
  const { constraint } = site;
  return possible(ofKind(site.writes, 'set'), (clause): Candidate[] => {
    const text = site.text(clause);
    const [first, second] = clause.items;
    const instead = (summary: string, changed: string): Candidate[] =>
      changed === text ? [] : [{ summary, edits: [site.rewrite(clause, changed)] }];
    if (first.kind === 'setAll' && first.replace) {
      return instead('use += so that the other properties stay', text.replace('=', '+='));
    }
    if (first.kind !== 'setProperty') return [];
    const readsFirst = findAll(second, 'property').some(({ key }) => key === first.key);
    if (readsFirst) {
      return instead(
        'use two SETs, since one reads only the old values',
        text.replace(/,\s*(?=\w+\.\w+\s*=)/, ' SET '),
      );
    }
    const isShared =
      !second &&
      findAll(first.value, 'property').length === 0 &&
      constraint?.keys.includes(first.key) &&
      demandsUniqueness(constraint);
    return isShared ? instead('give each row a value of its own', text.replace(/=[^]*/, '= randomUUID()')) : [];
  });
}

function rearranging(site: Site): Candidate[] {
  const { clauses, reads, writes, witness } = site;
  const last = clauses[clauses.length - 1];
  const unlimited = possible(
    ofKind(reads, 'with').filter(({ limit }) => limit),
    (clause) => ({
      summary: 'drop the LIMIT',
      edits: [site.rewrite(clause, site.text(clause).replace(/\s+LIMIT\s+\S+/i, ''))],
    }),
  );
  const early = ofKind(clauses, 'delete').filter((clause) => clause !== last && witness.rule === 'deleted-entity');
  const reordered = possible(early, (clause) => ({
    summary: 'delete last',
    edits: [
      site.replace(clause.at, site.span.source.text.slice(clause.at, clauses[clauses.indexOf(clause) + 1].at), ''),
      site.append(last, site.gapBefore(clause) + site.text(clause)),
    ],
  }));
  const used = [...new Set(findAll(writes, 'variable').flatMap((each) => nameOf(each) ?? []))];
  const isPlain =
    writes.every(({ kind }) => kind === 'set') && used.length === 1 && findAll(reads, 'relationship').length > 0;
  const once = possible(isPlain ? used : [], (name) => ({
    summary: `write each ${name} once`,
    skips: `It skips the rows that repeat ${name}.`,
    edits: [site.insertBefore(writes[0], ['with', `DISTINCT ${printName(name)}`])],
  }));
  return [...unlimited, ...reordered, ...once];
}

export const rewritten = (site: Site): Candidate[] =>
  [detaching, mergingOnKey, merging, setting, rearranging].flatMap((find) => find(site));
