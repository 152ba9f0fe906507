// What decides whether Liquibase runs a change set.
import type { Condition, Files, RunnerFault, Snippet } from '../../src';
import type { Element } from '../element';

/** What the user has said of the server. */
export type Server = Partial<Files['server']>;

export function knownServerOf({ server, knownOfServer = [] }: Files): Server {
  return Object.fromEntries(knownOfServer.map((part) => [part, server[part]]));
}

/** Undefined where the answer depends on the database. */
type Answer = boolean | undefined;

export function namesNeo4j(dbms = 'all'): boolean {
  const names = dbms
    .toLowerCase()
    .trim()
    .split(/\s*,\s*/);
  if (names.includes('!neo4j') || names.includes('none')) return false;
  return names.includes('neo4j') || names.includes('all') || names.every((name) => /^(!|$)/.test(name));
}

/** YAML may give a setting as an item of the element's list. */
export const settingOf = (element: Element, name: string): string | undefined =>
  element.attribute(name) ?? element.child(name)?.text;

/** Whether it runs only in some contexts, which graphmig is not told. */
export const isFiltered = (element: Element): boolean =>
  ['context', 'contextFilter', 'labels'].some((key) => settingOf(element, key));

export const cypherOf = (element: Element): Snippet =>
  element.attributes.get('sql') ?? element.attributes.get('cypher') ?? element.content;

const checksIn = (group: Element): Element[] => group.children.filter(({ name }) => !/^(on[A-Z]|\?)/.test(name));

/** The queries that must give their expected results. Assuming less is sound, so the other checks are passed over. */
function conditionsIn(group: Element): Condition[] {
  return checksIn(group).flatMap((check) => {
    if (check.name === 'and') return conditionsIn(check);
    if (check.name !== 'sqlCheck' && check.name !== 'cypherCheck') return [];
    const query = cypherOf(check);
    const expected = check.needs('expectedResult');
    return `${query.text}${expected}`.includes('${') ? [] : [{ query, expected }];
  });
}

function allOf(answers: Answer[]): Answer {
  if (answers.includes(false)) return false;
  return answers.includes(undefined) ? undefined : true;
}

const negated = (answer: Answer): Answer => (answer === undefined ? undefined : !answer);

/** Liquibase tests for a prefix of the server's whole version, of which the config may give only the start. */
function hasVersion(version: string, prefix: string): Answer {
  if (version.startsWith(prefix)) return true;
  return prefix.startsWith(`${version}.`) || prefix.includes('${') ? undefined : false;
}

function answerTo(check: Element, server: Server): Answer {
  const inner = (): Answer[] => checksIn(check).map((each) => answerTo(each, server));
  switch (check.name) {
    case 'preConditions':
    case 'and':
      return allOf(inner());
    case 'or':
      return negated(allOf(inner().map(negated)));
    case 'not':
      return allOf(inner().map(negated));
    case 'dbms':
      return namesNeo4j(check.attribute('type'));
    case 'edition':
      return server.edition && check.flag('enterprise') === (server.edition === 'enterprise');
    case 'version':
      return server.version === undefined ? undefined : hasVersion(server.version, check.needs('matches'));
    default:
      return undefined;
  }
}

export interface Guard {
  conditions: Condition[];
  mayBeSkipped?: boolean;
  /** Set if this server never passes it, so that Liquibase skips the change set. */
  isSkipped?: boolean;
  /** The same, if Liquibase stops. */
  fault?: RunnerFault;
}

/** Those of a whole changelog cannot skip anything. */
export function guardOf(checks: Element | undefined, server: Server, canSkip = true): Guard {
  if (!checks) return { conditions: [] };
  const reactionTo = (event: string): string => settingOf(checks, event)?.toUpperCase() ?? 'HALT';
  const skipsOn = (event: string): boolean => canSkip && ['CONTINUE', 'MARK_RAN'].includes(reactionTo(event));
  if (reactionTo('onFail') === 'WARN') return { conditions: [] };
  const answer = answerTo(checks, server);
  if (answer !== false) {
    return { conditions: conditionsIn(checks), mayBeSkipped: answer === undefined && skipsOn('onFail') };
  }
  if (skipsOn('onFail')) return { conditions: [], isSkipped: true };
  const reason = 'Liquibase stops at this precondition, which is false of the `server`';
  return { conditions: [], fault: { reason, at: checks.location } };
}
