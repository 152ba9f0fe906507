// Draws a picture, laid out by dagre.
import { graphlib, layout } from '@dagrejs/dagre';
import { markup } from './escape';
import type { Picture } from './picture';

/** In pixels, for the monospaced type that the page sets. */
const LETTER = 7.3;
const LINE = 17;
const PADDING = 9;
const MARGIN = 14;
const LOOP = 26;

type Point = { x: number; y: number };
type Link = Picture['relationships'][number];

const widthOf = (text: string): number =>
  [...text].reduce((total, character) => total + ((character.codePointAt(0) as number) > 0x2e7f ? 2 : 1) * LETTER, 0);

const rounded = (value: number): number => Math.round(value * 10) / 10;
const at = ({ x, y }: Point): string => `${rounded(x)},${rounded(y)}`;

const text = (content: string, { x, y }: Point, kind: string): string =>
  `<text x="${rounded(x)}" y="${rounded(y)}" class="${kind}">${markup(content)}</text>`;

function arrow(points: Point[], { change }: Link): string {
  const middles = points.slice(1, -1).map((point, index) => {
    const next = points[index + 2];
    const end = index === points.length - 3 ? next : { x: (point.x + next.x) / 2, y: (point.y + next.y) / 2 };
    return `Q${at(point)} ${at(end)}`;
  });
  return `<path class="link ${change}" d="M${at(points[0])} ${middles.join(' ') || `L${at(points[1])}`}" marker-end="url(#head)"/>`;
}

export function drawn({ nodes, relationships }: Picture): string {
  if (nodes.length === 0) return '<p class="empty">an empty database</p>';
  const graph = new graphlib.Graph({ multigraph: true }).setGraph({
    rankdir: 'TB',
    ranksep: 54,
    nodesep: 28,
    marginx: MARGIN,
    marginy: MARGIN,
  });
  // Loops are drawn by hand, in room that the node keeps free at its right.
  const loopsAt = (id: string): Link[] => relationships.filter(({ start, end }) => start === id && end === id);
  const boxes = nodes.map((node) => {
    const width = Math.max(...[node.title, ...node.lines.map((each) => each.text)].map(widthOf)) + 2 * PADDING;
    const height = Math.max((node.lines.length + 1) * LINE + PADDING, loopsAt(node.id).length * LOOP);
    const room = Math.max(0, ...loopsAt(node.id).map((each) => LOOP + PADDING + widthOf(each.text)));
    graph.setNode(node.id, { width: width + 2 * room, height });
    return { ...node, width, height };
  });
  const links = relationships.filter(({ start, end }) => start !== end);
  links.forEach((link, index) =>
    graph.setEdge(
      link.start,
      link.end,
      { width: widthOf(link.text), height: LINE, labelpos: 'r', labeloffset: 6 },
      String(index),
    ),
  );
  layout(graph);

  const onBox = (id: string, point: Point): Point => {
    const centre = graph.node(id);
    const { width } = boxes.find((each) => each.id === id) as (typeof boxes)[number];
    return { x: Math.min(Math.max(point.x, centre.x - width / 2), centre.x + width / 2), y: point.y };
  };
  const arrows = links.map((link, index) => {
    const { points, x, y } = graph.edge({ v: link.start, w: link.end, name: String(index) }) as {
      points: Point[];
    } & Partial<Point>;
    const route = [onBox(link.start, points[0]), ...points.slice(1, -1), onBox(link.end, points[points.length - 1])];
    return arrow(route, link) + text(link.text, { x: (x ?? 0) - widthOf(link.text) / 2, y: (y ?? 0) + 4 }, link.change);
  });
  const shapes = boxes.map(({ id, title, lines, change, isOffender, width, height }) => {
    const left = graph.node(id).x - width / 2;
    const top = graph.node(id).y - height / 2;
    const loops = loopsAt(id).map((link, index) => {
      const x = left + width;
      const y = top + index * LOOP + 4;
      const route = [
        { x, y },
        { x: x + LOOP, y },
        { x: x + LOOP, y: y + LOOP - 8 },
        { x, y: y + LOOP - 8 },
      ];
      return arrow(route, link) + text(link.text, { x: x + LOOP + 4, y: y + LOOP / 2 }, link.change);
    });
    const words = [{ text: title, isChanged: false }, ...lines].map((line, index) =>
      text(
        line.text,
        { x: left + PADDING, y: top + (index + 1) * LINE },
        index === 0 ? 'title' : line.isChanged ? 'differs' : '',
      ),
    );
    const frame = `<rect x="${rounded(left)}" y="${rounded(top)}" width="${rounded(width)}" height="${height}" rx="7"/>`;
    return `<g class="node ${change}${isOffender ? ' offender' : ''}">${frame}${words.join('')}</g>${loops.join('')}`;
  });
  const { width = 0, height = 0 } = graph.graph();
  return `<svg role="img" width="${rounded(width)}" viewBox="0 0 ${rounded(width)} ${rounded(height)}">${[...arrows, ...shapes].join('')}</svg>`;
}
