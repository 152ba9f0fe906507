// Collects the parts of a question that description logic can state, to tell which fragment the whole is in.
import type { DlAction, DlFormula } from '../../../language/dl/ast';
import { type Fragment, fragmentOf } from '../../../language/dl/fragment';

/** The parts of one kind. */
export class DlForms<Form extends DlFormula | DlAction> {
  readonly forms: Form[] = [];
  /** The name of the first part that has no form in description logic. */
  firstWithout?: string;

  add(name: string, form: Form | undefined): void {
    if (form) this.forms.push(form);
    else this.firstWithout ??= name;
  }
}

export class QuestionInDl {
  readonly rules = new DlForms<DlFormula>();
  /** Those of `if` steps. */
  readonly conditions = new DlForms<DlFormula>();
  readonly actions = new DlForms<DlAction>();
  readonly preconditions = new DlForms<DlFormula>();

  /** The question is in a logic if the constraints are, together with either the action or its precondition. */
  fragment(): Fragment {
    const { rules, conditions, actions, preconditions } = this;
    const isActionInDl = !actions.firstWithout && !conditions.firstWithout;
    const obstacle = rules.firstWithout ?? (isActionInDl ? undefined : preconditions.firstWithout);
    if (obstacle) return { name: 'beyond', because: `${obstacle} has no form in description logic` };
    if (isActionInDl) return fragmentOf(rules.forms, conditions.forms, actions.forms);
    return fragmentOf(rules.forms, preconditions.forms, []);
  }
}
