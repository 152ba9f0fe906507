// The nodes that description logic calls by name.
import { descendants } from '../cypher/walk';
import type { DlNode, Individual } from './ast';

/** The name under which a database binds an individual to a node. */
export const bindingName = ({ name, isParameter }: Individual): string => (isParameter ? `$${name}` : name);

export const individualsIn = (tree: unknown): Individual[] =>
  descendants<DlNode>(tree).filter((node) => node.kind === 'individual');
