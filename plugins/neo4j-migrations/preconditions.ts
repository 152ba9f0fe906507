// `assume` skips a migration unless its condition holds, and `assert` stops the run.
import { compareVersions, type Condition, type Files, sliceSnippet, type Snippet, type Warning } from '../../src';
import type { Element } from '../element';

export interface Line {
  keyword: string;
  source: Snippet;
}

export interface Preconditions {
  /** An assumption about the server that does not hold. */
  unmet?: string;
  conditions: Condition[];
  mayBeSkipped: boolean;
  warnings: Warning[];
}

const IN_COMMENT = /^([ \t]*\/\/ *(assume|assert) +)(?=that +(edition|version) +is |q')(.*)/gim;

export function preconditionsInCypher(file: Snippet): Line[] {
  return [...file.text.matchAll(IN_COMMENT)].map(({ 0: whole, 1: head, 2: keyword, index }) => ({
    keyword: keyword.toLowerCase(),
    source: sliceSnippet(file, index + head.length, index + whole.length),
  }));
}

export function preconditionsInXml({ children }: Element): Line[] {
  const instructions = children.filter(({ name }) => name === '?assume' || name === '?assert');
  return instructions.map(({ name, content }) => ({ keyword: name.slice(1), source: content }));
}

/** Undefined for a condition that is not about the server. */
function holdsOn({ version, edition }: Files['server'], condition: string): boolean | undefined {
  const found = /^that +(edition|version) +is +(?:(ge|lt) +)?(.+)$/i.exec(condition.toLowerCase());
  if (!found) return undefined;
  const [, subject, relation, values] = found;
  if (subject === 'edition') return values === edition;
  if (relation) {
    const isAtLeast = compareVersions(version, values) >= 0;
    return relation === 'ge' ? isAtLeast : !isAtLeast;
  }
  const series = values.split(',').map((each) => each.trim().replace(/^neo4j\//, ''));
  return series.some((each) => `${version}.`.startsWith(`${each}.`));
}

export function readPreconditions(lines: Line[], server: Files['server']): Preconditions {
  const result: Preconditions = { conditions: [], mayBeSkipped: false, warnings: [] };
  for (const { keyword, source } of lines) {
    const condition = source.text.trim();
    const holds = holdsOn(server, condition);
    if (holds) continue;
    if (holds === undefined) {
      if (keyword === 'assume') result.mayBeSkipped = true;
      if (condition.startsWith("q'")) {
        result.conditions.push({ query: sliceSnippet(source, source.text.indexOf("'") + 1), expected: 'true' });
      }
    } else if (keyword === 'assume') {
      result.unmet = condition;
    } else {
      const message = `this stops the run on Neo4j ${server.version} ${server.edition}; \`server\` in graphmig.yaml says what you run`;
      result.warnings.push({ kind: 'precondition', message, location: source.locate(0) });
    }
  }
  return result;
}
