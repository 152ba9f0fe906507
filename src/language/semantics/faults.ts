// Where the checks of one statement say what they find.
import { InputError } from '../../base/errors';
import type { Snippet } from '../../base/source';
import type { Form } from '../cypher/ast';
import { descendants } from '../cypher/walk';
import { describeType, fits, type StaticType } from './static-types';

export type Scope = ReadonlyMap<string, StaticType>;

export const NO_VARIABLES: Scope = new Map();

export interface Circumstances {
  /** A rule is never sent to Neo4j as it is written, so it only has to have a meaning. */
  isRule?: boolean;
  /** The version of the server, if it is known. */
  version?: string;
}

export class Faults {
  /** What the statement uses that only some versions of Neo4j accept, and that its tree alone does not show. */
  readonly forms = new Set<Form>();
  /** Functions and procedures that the listed server does not have. A plugin or another version may. */
  readonly unlisted = new Set<string>();
  /** Why the known server refuses it, whatever its forms. */
  refusal?: string;
  /** Where the clause that is being checked starts. */
  at = 0;

  constructor(
    readonly source: Snippet,
    private readonly circumstances: Circumstances,
  ) {}

  /** For what has no meaning. */
  fail(reason: string, at = this.at): never {
    throw new InputError(reason, this.source.locate(at));
  }

  /** For what no version of Neo4j compiles. Few nodes of a tree know their place, so the first that does is blamed. */
  reject(reason: string, tree?: object): void {
    if (this.circumstances.isRule) return;
    const placed = [tree, ...descendants(tree)].find((node): node is { at: number } => !!node && 'at' in node);
    this.fail(reason, placed?.at);
  }

  /** For what no version that graphmig knows has. A later one may, so of a known server it is only a refusal. */
  lack(what: string, at: number): void {
    const { version } = this.circumstances;
    if (version === undefined) this.fail(`Neo4j has no ${what}`, at);
    this.refusal ??= `Neo4j ${version} has no ${what}`;
  }

  /** `what` starts the message, as in "DELETE needs". */
  expect(type: StaticType, wanted: StaticType, what: string, tree: object): void {
    if (!fits(type, wanted)) {
      this.reject(`${what} needs ${describeType(wanted)}, and is given ${describeType(type)}`, tree);
    }
  }
}
