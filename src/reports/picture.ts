// What to draw of a counterexample, before and after, whatever draws it.
import { LIMITS } from '../base/limits';
import type { GraphData, Json, NodeData } from '../language/model/graph-data';
import type { Counterexample } from '../tasks/findings/result';

/** A thing that only one side has is 'removed' before, and 'added' after. */
export type Difference = 'same' | 'added' | 'removed' | 'changed';

export interface PictureNode {
  id: string;
  title: string;
  lines: { text: string; isChanged: boolean }[];
  change: Difference;
  isOffender: boolean;
}

export interface PictureLink {
  start: string;
  end: string;
  text: string;
  change: Difference;
}

export interface Picture {
  nodes: PictureNode[];
  relationships: PictureLink[];
}

/** One of the two graphs, seen against the other. */
interface Side {
  own: GraphData;
  other: GraphData;
  /** What a thing is that the other lacks. */
  alone: 'removed' | 'added';
  offenders: string[];
}

function clipped(text: string): string {
  const characters = [...text];
  const most = LIMITS.shown.pictureText;
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : text;
}

const propertyTexts = (properties: Record<string, Json>): string[] =>
  Object.entries(properties).map(([key, value]) => `${key}: ${JSON.stringify(value)}`);

function differenceOf(node: NodeData, twin: NodeData | undefined, { own, alone }: Side): Difference {
  if (!own.nodes.includes(node)) return 'removed';
  if (!twin) return alone;
  return twin.pattern === node.pattern ? 'same' : 'changed';
}

function nodeIn(side: Side, node: NodeData): PictureNode {
  const twin = side.other.nodes.find(({ id }) => id === node.id);
  const kept = propertyTexts((twin ?? node).properties);
  return {
    id: node.id,
    title: clipped([node.id, ...node.labels].join(':')),
    lines: propertyTexts(node.properties).map((text) => ({ text: clipped(text), isChanged: !kept.includes(text) })),
    change: differenceOf(node, twin, side),
    isOffender: side.offenders.includes(node.id),
  };
}

/** Neo4j can refuse a migration at a moment when a deleted node still has relationships. */
function deletedEnds({ own, other }: Side): NodeData[] {
  const present = new Set(own.nodes.map(({ id }) => id));
  const ends = new Set(own.relationships.flatMap(({ start, end }) => [start, end]));
  return other.nodes.filter(({ id }) => ends.has(id) && !present.has(id));
}

function linksIn({ own, other, alone }: Side, nodes: PictureNode[]): PictureLink[] {
  const ids = new Set(nodes.map(({ id }) => id));
  // Parallel relationships look alike, so each of the other side is the twin of one only.
  const unmatched = other.relationships.map(({ pattern }) => pattern);
  const links: PictureLink[] = [];
  for (const { start, end, type, properties, pattern } of own.relationships) {
    if (!ids.has(start) || !ids.has(end)) continue;
    const twin = unmatched.indexOf(pattern);
    if (twin >= 0) unmatched.splice(twin, 1);
    const details = propertyTexts(properties).join(', ');
    const text = clipped(details ? `${type} {${details}}` : type);
    links.push({ start, end, text, change: twin >= 0 ? 'same' : alone });
  }
  return links;
}

function pictureOf(side: Side): Picture {
  const nodes = [...side.own.nodes, ...deletedEnds(side)].map((node) => nodeIn(side, node));
  return { nodes, relationships: linksIn(side, nodes) };
}

export function picturesOf(before: Counterexample): { before: Picture; after: Picture } {
  const { after, offenders } = before;
  return {
    before: pictureOf({ own: before, other: after, alone: 'removed', offenders }),
    after: pictureOf({ own: after, other: before, alone: 'added', offenders }),
  };
}
