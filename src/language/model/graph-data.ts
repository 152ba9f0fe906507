// Graphs as plain data. This is part of the JSON that commands print, so fields are only ever added.

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

export interface NodeData {
  id: string;
  labels: string[];
  properties: Record<string, Json>;
  /** The node as a Cypher pattern, which unlike JSON keeps the exact types. */
  pattern: string;
}

export interface RelationshipData {
  type: string;
  start: string;
  end: string;
  properties: Record<string, Json>;
  pattern: string;
}

export interface GraphData {
  nodes: NodeData[];
  relationships: RelationshipData[];
}

/** A graph, with what the parameters and names stand for. */
export interface DatabaseData extends GraphData {
  /** A NODE parameter is `{ node: id }`. */
  params: Record<string, Json>;
  /** Each parameter that is no node, as a Cypher literal. */
  paramLiterals: Record<string, string>;
  /** The node that each DL name and `$parameter` stands for. */
  names: Record<string, string>;
  /** The lines of each file that LOAD CSV reads. A field that is left out is empty. */
  csv?: Record<string, Json>;
  /** One statement that builds it. */
  cypher: string;
}

/** The first few matches that break a rule, each as its nodes. A live node's `id` is its element id. */
export type Offenders = NodeData[][];
