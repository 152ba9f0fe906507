// `assume` skips a migration unless its condition holds, and `assert` stops the run.
import {
  compareVersions,
  type Condition,
  type Files,
  joinSnippets,
  type RunnerFault,
  sliceSnippet,
  type Snippet,
} from '../../src';
import type { Element } from '../element';
import { NAME } from './set-up';

export interface Preconditions {
  /** An assumption about the server that does not hold. */
  unmet?: string;
  conditions: Condition[];
  /** The queries among the assumptions. */
  assumed: string[];
  mayBeSkipped: boolean;
  /** These stop every run, even one that would skip the file. */
  faults: RunnerFault[];
  /** Assertions that fail on the default server, which may not be the user's. */
  doubts: RunnerFault[];
}

const KEYWORD = /\/\/ *(assume|assert)(?: in (?:schema|target))? (?:that|q')/i;
const ABOUT_SERVER = /^\/\/ *\w+ (that (version|edition) is *(.*))$/i;
const QUERY = /( in schema)? (?<!that )q'(?=\s*\S)/i;
const VERSION = /^\d+(\.\d+)*$/;

/** Processing instructions at any depth, as the comments that they stand for. */
export function commentsInXml({ children }: Element): Snippet[] {
  return children.flatMap((child) => {
    if (!child.name.startsWith('?')) return commentsInXml(child);
    const line = joinSnippets([{ text: `// ${child.name.slice(1)} `, locate: () => child.location }, child.content]);
    return [sliceSnippet(line, 0, line.text.trimEnd().length)];
  });
}

/** `open` is for a condition that is finer than the version that is known, as 5.26.3 is than 5.26. */
type Answer = boolean | 'open' | 'malformed';

function versionAnswer(known: string, condition: string): Answer {
  const isFiner = (wanted: string): boolean => wanted.startsWith(`${known}.`);
  const range = /^(ge|lt) (\d+(?:\.\d+)*)/i.exec(condition);
  if (range) {
    const order = compareVersions(known, range[2]);
    return order < 0 && isFiner(range[2]) ? 'open' : order < 0 === (range[1].toLowerCase() === 'lt');
  }
  const listed = (/^[\w\s.,]*/.exec(condition)?.[0] ?? '').split(/or|,/).map((each) => each.trim());
  if (!listed.every((each) => VERSION.test(each))) return 'malformed';
  // It compares texts, so 5.2 stands for 5.26 too.
  if (listed.some((each) => known.startsWith(each))) return true;
  return listed.some(isFiner) ? 'open' : false;
}

function editionAnswer(known: string, condition: string): Answer {
  return /^(community|enterprise)$/i.test(condition) ? condition.toLowerCase() === known : 'malformed';
}

function malformed(line: Snippet): RunnerFault {
  const reason = `${NAME} takes this comment for a precondition, and stops since it cannot read it. Reword it`;
  return { reason, at: line.locate(0) };
}

function addServerCondition(line: Snippet, isAssumed: boolean, files: Files, result: Preconditions): void {
  const { version, edition } = files.server;
  const [, condition, word, value] = ABOUT_SERVER.exec(line.text) as string[];
  const subject = word.toLowerCase() as 'version' | 'edition';
  const answer = subject === 'version' ? versionAnswer(version, value) : editionAnswer(edition, value);
  if (answer === true) return;
  if (answer === 'malformed') result.faults.push(malformed(line));
  else if (isAssumed && answer === 'open') result.mayBeSkipped = true;
  else if (isAssumed) result.unmet = condition;
  else {
    const verb = answer === 'open' ? 'may stop' : 'stops';
    const reason = `this ${verb} the run on Neo4j ${version} ${edition}; \`server\` in graphmig.yaml says what you run`;
    const isSure = answer === false && files.knownOfServer?.includes(subject);
    (isSure ? result.faults : result.doubts).push({ reason, at: line.locate(0) });
  }
}

function addQuery(line: Snippet, isAssumed: boolean, result: Preconditions): void {
  const found = QUERY.exec(line.text);
  if (!found) {
    result.faults.push(malformed(line));
    return;
  }
  const query = sliceSnippet(line, found.index + found[0].length);
  if (isAssumed) result.mayBeSkipped = true;
  // The database that holds the history need not be the one that is migrated.
  if (found[1]) return;
  if (isAssumed) result.assumed.push(query.text);
  result.conditions.push({ query, expected: 'true', isAskedAtStart: true });
}

export function readPreconditions(comments: Snippet[], files: Files): Preconditions {
  const result: Preconditions = { conditions: [], assumed: [], mayBeSkipped: false, faults: [], doubts: [] };
  for (const line of comments) {
    const keyword = KEYWORD.exec(line.text)?.[1].toLowerCase();
    if (keyword === undefined) continue;
    if (ABOUT_SERVER.test(line.text)) addServerCondition(line, keyword === 'assume', files, result);
    else addQuery(line, keyword === 'assume', result);
  }
  return result;
}

/** The texts that say the opposite of a query, by one NOT or by another test of its count. */
function oppositesOf(query: string): string[] {
  const [, head, test] = /^(.*?\bRETURN )(.*)$/i.exec(query) ?? [];
  if (test === undefined) return [];
  if (/^NOT EXISTS ?\{[^{}]*(\{[^{}]*\}[^{}]*)*\}$/i.test(test)) return [head + test.slice('NOT '.length)];
  const count = /^(count ?(?:\([^()]*\)|\{[^{}]*(?:\{[^{}]*\}[^{}]*)*\})) ?= ?0$/i.exec(test)?.[1];
  const others = count ? ['> 0', '<> 0', '>= 1'].map((comparison) => `${head}${count} ${comparison}`) : [];
  return [`${head}NOT (${test})`, ...others];
}

const essenceOf = (query: string): string => query.replace(/('[^']*'|"[^"]*"|`[^`]*`)|\s+/g, '$1');

/** Whether the words alone show that no database meets the assumptions of both. */
export function excludeEachOther(a: Preconditions, b: Preconditions): boolean {
  const denies = (one: Preconditions, other: Preconditions): boolean =>
    one.assumed
      .flatMap((query) => oppositesOf(query.trim()))
      .some((opposite) => other.assumed.some((query) => essenceOf(query) === essenceOf(opposite)));
  return denies(a, b) || denies(b, a);
}
