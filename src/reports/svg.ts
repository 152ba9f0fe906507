// Draws a picture, laid out by dagre.
import { graphlib, layout } from '@dagrejs/dagre';
import { markup } from './escape';
import type { Picture, PictureLink, PictureNode } from './picture';

/** In pixels, for the monospaced type that the page sets. */
const LETTER = 7.3;
const LINE = 17;
const PADDING = 9;
const MARGIN = 14;
const LOOP = 26;

type Point = { x: number; y: number };

/** A node with its size, and the relationships from it to itself. */
interface Box extends PictureNode {
  width: number;
  height: number;
  loops: PictureLink[];
}

/** From here on come the scripts of East Asia, whose characters take two columns. */
const FIRST_WIDE_CHARACTER = 0x2e80;

function widthOf(text: string): number {
  let width = 0;
  for (const character of text) {
    const isWide = (character.codePointAt(0) ?? 0) >= FIRST_WIDE_CHARACTER;
    width += isWide ? 2 * LETTER : LETTER;
  }
  return width;
}

const rounded = (value: number): number => Math.round(value * 10) / 10;
const at = ({ x, y }: Point): string => `${rounded(x)},${rounded(y)}`;

const text = (content: string, { x, y }: Point, kind: string): string =>
  `<text x="${rounded(x)}" y="${rounded(y)}" class="${kind}">${markup(content)}</text>`;

function arrow(points: Point[], { change }: PictureLink): string {
  const middles = points.slice(1, -1).map((point, index) => {
    const next = points[index + 2];
    const end = index === points.length - 3 ? next : { x: (point.x + next.x) / 2, y: (point.y + next.y) / 2 };
    return `Q${at(point)} ${at(end)}`;
  });
  const course = middles.length > 0 ? middles.join(' ') : `L${at(points[1])}`;
  return `<path class="link ${change}" d="M${at(points[0])} ${course}" marker-end="url(#head)"/>`;
}

function boxOf(node: PictureNode, relationships: PictureLink[]): Box {
  const loops = relationships.filter(({ start, end }) => start === node.id && end === node.id);
  const texts = [node.title, ...node.lines.map((line) => line.text)];
  const width = Math.max(...texts.map(widthOf)) + 2 * PADDING;
  const height = Math.max(texts.length * LINE + PADDING, loops.length * LOOP);
  return { ...node, width, height, loops };
}

/** Each link is the edge that is named by its index. */
function laidOut(boxes: Box[], links: PictureLink[]): graphlib.Graph {
  const graph = new graphlib.Graph({ multigraph: true });
  graph.setGraph({ rankdir: 'TB', ranksep: 54, nodesep: 28, marginx: MARGIN, marginy: MARGIN });
  for (const { id, width, height, loops } of boxes) {
    // Loops are drawn by hand, in room that the node keeps free at its right.
    const room = Math.max(0, ...loops.map((loop) => LOOP + PADDING + widthOf(loop.text)));
    graph.setNode(id, { width: width + 2 * room, height });
  }
  for (const [index, link] of links.entries()) {
    const label = { width: widthOf(link.text), height: LINE, labelpos: 'r', labeloffset: 6 };
    graph.setEdge(link.start, link.end, label, String(index));
  }
  layout(graph);
  return graph;
}

function drawnLink(link: PictureLink, index: number, boxes: Box[], graph: graphlib.Graph): string {
  // dagre ends an edge at the room for loops, which may be wider than the box.
  const onBox = (id: string, { x, y }: Point): Point => {
    const centre = graph.node(id);
    const { width } = boxes.find((box) => box.id === id) as Box;
    return { x: Math.min(Math.max(x, centre.x - width / 2), centre.x + width / 2), y };
  };
  const edge = graph.edge({ v: link.start, w: link.end, name: String(index) }) as Partial<Point> & { points: Point[] };
  const { points, x = 0, y = 0 } = edge;
  const route = [onBox(link.start, points[0]), ...points.slice(1, -1), onBox(link.end, points[points.length - 1])];
  return arrow(route, link) + text(link.text, { x: x - widthOf(link.text) / 2, y: y + 4 }, link.change);
}

function drawnLoop(link: PictureLink, { x, y }: Point): string {
  const route = [
    { x, y },
    { x: x + LOOP, y },
    { x: x + LOOP, y: y + LOOP - 8 },
    { x, y: y + LOOP - 8 },
  ];
  return arrow(route, link) + text(link.text, { x: x + LOOP + 4, y: y + LOOP / 2 }, link.change);
}

function drawnBox({ title, lines, change, isOffender, width, height, loops }: Box, centre: Point): string {
  const left = centre.x - width / 2;
  const top = centre.y - height / 2;
  const startOfLine = (number: number): Point => ({ x: left + PADDING, y: top + number * LINE });
  const frame = `<rect x="${rounded(left)}" y="${rounded(top)}" width="${rounded(width)}" height="${height}" rx="7"/>`;
  const words = [
    text(title, startOfLine(1), 'title'),
    ...lines.map((line, index) => text(line.text, startOfLine(index + 2), line.isChanged ? 'differs' : '')),
  ];
  const arrows = loops.map((loop, index) => drawnLoop(loop, { x: left + width, y: top + index * LOOP + 4 }));
  const classes = isOffender ? `node ${change} offender` : `node ${change}`;
  return `<g class="${classes}">${frame}${words.join('')}</g>${arrows.join('')}`;
}

export function drawn({ nodes, relationships }: Picture): string {
  if (nodes.length === 0) return '<p class="empty">an empty database</p>';
  const boxes = nodes.map((node) => boxOf(node, relationships));
  const links = relationships.filter(({ start, end }) => start !== end);
  const graph = laidOut(boxes, links);
  const shapes = [
    ...links.map((link, index) => drawnLink(link, index, boxes, graph)),
    ...boxes.map((box) => drawnBox(box, graph.node(box.id))),
  ];
  const { width = 0, height = 0 } = graph.graph();
  const viewBox = `0 0 ${rounded(width)} ${rounded(height)}`;
  return `<svg role="img" width="${rounded(width)}" viewBox="${viewBox}">${shapes.join('')}</svg>`;
}
