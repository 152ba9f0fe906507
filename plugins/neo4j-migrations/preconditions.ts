// `assume` skips a migration unless its condition holds, and `assert` stops the run.
import { compareVersions, type Condition, type Files, sliceSnippet, type Snippet, type Warning } from '../../src';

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

export function preconditionsInCypher(file: Snippet): Line[] {
  return [...file.text.matchAll(/^([ \t]*\/\/ *(assume|assert) +)(?=that +(edition|version) +is |q')(.*)/gim)].map(
    (found) => ({
      keyword: found[2].toLowerCase(),
      source: sliceSnippet(file, found.index + found[1].length, found.index + found[0].length),
    }),
  );
}

/** Undefined for a condition that is not about the server. */
function holdsOn({ version, edition }: Files['server'], condition: string): boolean | undefined {
  const [, subject, relation, values] =
    /^that +(edition|version) +is +(?:(ge|lt) +)?(.+)$/i.exec(condition.toLowerCase()) ?? [];
  if (subject !== 'version') return subject ? values === edition : undefined;
  if (relation) return compareVersions(version, values) >= 0 === (relation === 'ge');
  return values.split(',').some((each) => `${version}.`.startsWith(`${each.trim().replace(/^neo4j\//, '')}.`));
}

export function readPreconditions(lines: Line[], server: Files['server']): Preconditions {
  const result: Preconditions = { conditions: [], mayBeSkipped: false, warnings: [] };
  for (const { keyword, source } of lines) {
    const condition = source.text.trim();
    const holds = holdsOn(server, condition);
    if (holds === undefined && condition.startsWith("q'")) {
      result.conditions.push({ query: sliceSnippet(source, source.text.indexOf("'") + 1), expected: 'true' });
    }
    if (holds === undefined) result.mayBeSkipped ||= keyword === 'assume';
    else if (!holds && keyword === 'assume') result.unmet = condition;
    else if (!holds) {
      const message = `this stops the run on Neo4j ${server.version} ${server.edition}; \`server\` in graphmig.yaml says what you run`;
      result.warnings.push({ kind: 'precondition', message, location: source.locate(0) });
    }
  }
  return result;
}
