// One change set of Liquibase, as a migration.
import { InputError, type RunnerFault, type Snippet, type StepSource } from '../../src';
import type { ChangeSet } from '../changelogs';
import { Element } from '../element';
import { withPlaceholders } from '../steps';
import { complaintAbout, stepsOfChange } from './changes';
import { cypherOf, guardOf, isFiltered, namesNeo4j, type Server } from './preconditions';
import { PLACEHOLDER } from './properties';
import { readScript } from './splitting';

/** Stands in a tree for something that makes Liquibase refuse the changelog. */
export const FAULT = '!fault';

export function faultElement(reason: string, location: Element['location']): Element {
  const element = new Element(FAULT, location);
  element.parts.push({ text: reason, locate: () => location });
  return element;
}

export const faultOf = ({ text, location }: Element): RunnerFault => ({ reason: text, at: location });

export interface Surroundings {
  path: string;
  server: Server;
  /** A plain file has no properties put in. */
  isPlain: boolean;
  /** The text of the file that an sqlFile names. */
  textOf(change: Element): Snippet;
}

const changesIn = (owner: Element): Element[] =>
  owner.children
    .flatMap((child) => (child.name === 'changes' ? [child, ...child.children] : [child]))
    .filter((change) => namesNeo4j(change.attribute('dbms')) && !/^(rollback|preConditions|\?.*)$/.test(change.name));

/** Reads the changes of a change set or of its rollback, and notes the first on which Liquibase fails. */
class ChangeReader {
  fault?: RunnerFault;

  constructor(
    private readonly surroundings: Surroundings,
    private readonly isInTransaction: boolean,
  ) {}

  /** `change` says how Liquibase splits the text. */
  private cypherSteps(source: Snippet, change: Element): StepSource[] {
    if (source.text.trim() === '') return [];
    const splits = change.flag('splitStatements', true);
    const delimiter = change.attribute('endDelimiter');
    if (splits && delimiter !== undefined && delimiter.length !== 1) {
      return [{ unknown: `the endDelimiter ${delimiter}`, at: change.location }];
    }
    const stripsComments = change.flag('stripComments', change.name === 'rollback');
    const { cypher, fault } = readScript(source, { splits, stripsComments, delimiter }, this.isInTransaction);
    this.fault ??= fault;
    return [this.surroundings.isPlain ? { cypher } : withPlaceholders(cypher, PLACEHOLDER, new Map())];
  }

  private changeSteps(change: Element): StepSource[] {
    if (/^(sql|cypher|changes)$/.test(change.name)) return this.cypherSteps(cypherOf(change), change);
    if (change.name === 'sqlFile') return this.cypherSteps(this.surroundings.textOf(change), change);
    if (change.name !== FAULT) return stepsOfChange(change);
    this.fault ??= faultOf(change);
    return [];
  }

  /** The owner's own text, and then its changes. */
  steps(owner: Element): StepSource[] {
    return [...this.cypherSteps(cypherOf(owner), owner), ...changesIn(owner).flatMap((each) => this.changeSteps(each))];
  }
}

function rollbackOf(changeSet: Element, reader: ChangeReader): StepSource[] {
  const rollback = changeSet.child('rollback') ?? new Element('rollback', changeSet.location);
  const inline = changeSet.attributes.get('rollback');
  if (inline) rollback.parts.push(inline);
  if (rollback.attribute('changeSetId') || /^(empty|not required|changeSet\w+:)/i.test(rollback.text)) return [];
  return reader.steps(rollback);
}

/** Liquibase validates every change before it runs any. */
function invalidChangeIn(changeSet: Element, isInTransaction: boolean): RunnerFault | undefined {
  for (const change of changesIn(changeSet)) {
    const complaint = complaintAbout(change, isInTransaction);
    if (complaint) return { reason: `Liquibase refuses this ${change.name}: ${complaint}`, at: change.location };
  }
  return undefined;
}

function wrongOrderOf(changeSet: Element): RunnerFault | undefined {
  if (/^(first|last)$/.test(changeSet.attribute('runOrder') ?? 'last')) return undefined;
  return { reason: 'Liquibase knows no runOrder but first and last', at: changeSet.location };
}

function executorSteps(changeSet: Element): StepSource[] {
  const executor = changeSet.attribute('runWith') || 'jdbc';
  return executor === 'jdbc' ? [] : [{ unknown: `a change set that runs with ${executor}`, at: changeSet.location }];
}

export function readChangeSet(element: Element, surroundings: Surroundings): ChangeSet {
  const { path, server } = surroundings;
  const id = element.needs('id');
  const isInTransaction = element.flag('runInTransaction', true);
  const transaction = isInTransaction ? 'per-migration' : 'per-statement';
  const own: ChangeSet = {
    path,
    id,
    name: id,
    line: element.location.line,
    runOrder: element.attribute('runOrder'),
    transaction,
    isRepeatable: element.flag('runAlways') || element.flag('alwaysRun') || element.flag('runOnChange'),
  };
  try {
    const invalid = invalidChangeIn(element, isInTransaction);
    if (invalid && element.attribute('onValidationFail') === 'MARK_RAN') return { ...own, whySkipped: invalid.reason };
    const guard = guardOf(element.all('preConditions').at(-1), server);
    const refusal = invalid ?? wrongOrderOf(element);
    if (guard.isSkipped && !refusal) return { ...own, whySkipped: 'its precondition is false of the `server`' };

    const forward = new ChangeReader(surroundings, isInTransaction);
    const backward = new ChangeReader(surroundings, isInTransaction);
    const steps = [...executorSteps(element), ...forward.steps(element)];
    const undoing = rollbackOf(element, backward);
    const name = `rollback of ${id}`;
    const rollback = { path, version: '', name, transaction, steps: undoing, fault: backward.fault } as const;
    return {
      ...own,
      steps,
      fault: refusal ?? guard.fault ?? forward.fault,
      conditions: guard.conditions,
      mayBeSkipped: guard.mayBeSkipped || !element.flag('failOnError', true) || isFiltered(element),
      rollback: undoing.length > 0 ? rollback : undefined,
    };
  } catch (error) {
    if (error instanceof InputError) return { ...own, steps: [{ error }] };
    throw error;
  }
}
