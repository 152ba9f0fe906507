// What to draw of a counterexample, before and after, whatever draws it.
import { LIMITS } from '../base/limits';
import type { GraphData, Json } from '../language/model/graph-data';
import type { Counterexample } from '../tasks/findings/result';

/** A thing that only one side has is 'removed' before, and 'added' after. */
export type Change = 'same' | 'added' | 'removed' | 'changed';

export interface Picture {
  nodes: {
    id: string;
    title: string;
    lines: { text: string; isChanged: boolean }[];
    change: Change;
    isOffender: boolean;
  }[];
  relationships: { start: string; end: string; text: string; change: Change }[];
}

const clipped = (text: string): string =>
  [...text].length > LIMITS.shown.pictureText ? `${[...text].slice(0, LIMITS.shown.pictureText - 1).join('')}…` : text;

const entry = ([key, value]: [string, Json]): string => `${key}: ${JSON.stringify(value)}`;

function side(own: GraphData, other: GraphData, alone: Change, offenders: string[]): Picture {
  const unmatched = other.relationships.map(({ pattern }) => pattern);
  const ids = new Set(own.nodes.map(({ id }) => id));
  // Neo4j can refuse a migration at a moment when a deleted node still has relationships.
  const deleted = other.nodes.filter(
    ({ id }) => !ids.has(id) && own.relationships.some(({ start, end }) => start === id || end === id),
  );
  const nodes = [...own.nodes, ...deleted].map((node): Picture['nodes'][number] => {
    const twin = other.nodes.find(({ id }) => id === node.id);
    const kept = Object.entries(twin?.properties ?? node.properties).map(entry);
    return {
      id: node.id,
      title: clipped([node.id, ...node.labels].join(':')),
      lines: Object.entries(node.properties)
        .map(entry)
        .map((text) => ({ text: clipped(text), isChanged: !kept.includes(text) })),
      change: !ids.has(node.id) ? 'removed' : !twin ? alone : twin.pattern === node.pattern ? 'same' : 'changed',
      isOffender: offenders.includes(node.id),
    };
  });
  const drawn = own.relationships.filter(({ start, end }) =>
    [start, end].every((id) => nodes.some((node) => node.id === id)),
  );
  const relationships = drawn.map(({ start, end, type, properties, pattern }) => {
    const isKept = unmatched.includes(pattern) && unmatched.splice(unmatched.indexOf(pattern), 1).length > 0;
    const details = Object.entries(properties).map(entry).join(', ');
    return {
      start,
      end,
      text: clipped(details ? `${type} {${details}}` : type),
      change: isKept ? ('same' as const) : alone,
    };
  });
  return { nodes, relationships };
}

export function picturesOf(counterexample: Counterexample): [before: Picture, after: Picture] {
  const { after, offenders } = counterexample;
  return [side(counterexample, after, 'removed', offenders), side(after, counterexample, 'added', offenders)];
}
