// The warnings that come from reading a history, with no proof and no rules.
import { findAll, requiredLabels } from '../../../language/cypher/walk';
import type { Constraint } from '../../../language/model/constraint';
import { leafSteps, type Migration, type Project, treeOf, type Warning } from '../../../language/model/migration';
import { compareVersions } from '../../../language/model/version';
import { vocabularyIn } from '../../../language/model/vocabulary';
import { dataLoss, keyOn, keysCopied, type KnownKeys } from './data-loss';
import { expressionWarnings, missingWith } from './expressions';
import { oldSyntax } from './old-syntax';
import { repeating } from './repeating';
import { Spelling } from './spelling';
import { statementsOf, type StatementView } from './statement-view';

/** A constraint or a rule is better evidence of a name than one statement is. */
const DECLARED = 2;

export class Advisor {
  private readonly warnings = new Map<Migration, Warning[]>();
  private readonly spelling = new Spelling();
  private readonly known: KnownKeys = new Set();
  private readonly copied = new Set<string>();

  constructor({ schema, invariants, migrations, serverVersion }: Project) {
    const statements = new Map(migrations.map((migration) => [migration, statementsOf(migration)]));
    for (const each of schema.constraints) this.learnConstraint(each);
    for (const { body } of invariants) this.spelling.learn(vocabularyIn(treeOf(body)), DECLARED);
    for (const { query } of [...statements.values()].flat()) this.spelling.learn(vocabularyIn(query));
    for (const step of migrations.flatMap(({ steps }) => leafSteps(steps))) {
      if (step.kind === 'cypher' && step.statement.kind === 'createConstraint') {
        this.learnNames(step.statement.definition);
      }
    }

    for (const [migration, own] of statements) {
      const found = own.flatMap((statement) => {
        for (const key of keysCopied(statement)) this.copied.add(key);
        return [
          ...dataLoss(statement, this.copied, this.known),
          ...this.spelling.warningsFor(statement),
          ...expressionWarnings(statement),
          ...missingWith(statement),
        ];
      });
      this.copied.delete('');
      for (const statement of own) this.learnKeys(statement);
      this.warnings.set(migration, [
        ...found,
        ...repeating(migration),
        ...(compareVersions(serverVersion, '5') < 0 ? [] : oldSyntax(migration)),
      ]);
    }
  }

  private learnNames({ entity, label, keys }: Pick<Constraint, 'entity' | 'label' | 'keys'>): void {
    this.spelling.learn({ [entity === 'node' ? 'labels' : 'types']: [label], keys }, DECLARED);
  }

  private learnConstraint(constraint: Constraint): void {
    this.learnNames(constraint);
    for (const key of constraint.keys) this.known.add(keyOn(constraint.label, key));
  }

  private learnKeys(statement: StatementView): void {
    for (const { labels, properties } of findAll(statement.query, 'node')) {
      for (const { key } of properties?.kind === 'map' ? properties.entries : []) {
        for (const label of requiredLabels(labels)) this.known.add(keyOn(label, key));
      }
    }
    for (const [item] of statement.items) {
      if (item.kind !== 'setProperty') continue;
      const isRemoval = item.value.kind === 'literal' && item.value.value === null;
      for (const label of statement.labelsOf(item.target)) {
        this.known[isRemoval ? 'delete' : 'add'](keyOn(label, item.key));
      }
    }
  }

  warningsFor(migration: Migration): Warning[] {
    return this.warnings.get(migration) ?? [];
  }
}
