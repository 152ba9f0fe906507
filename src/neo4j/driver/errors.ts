// Neo4j's errors, in the user's terms.
import { InputError } from '../../base/errors';

/** `code` is Neo4j's own. */
export class DatabaseError extends InputError {
  constructor(
    reason: string,
    readonly code: string,
  ) {
    super(reason);
  }

  /** Neo4j has turned the statement down, as opposed to being out of reach or out of time. */
  get isRefusal(): boolean {
    return /^Neo\.(ClientError\.(Statement|Schema|Procedure|Transaction\.Forbidden|General)|DatabaseError\.(Schema|Statement))/.test(
      this.code,
    );
  }

  get isTimeout(): boolean {
    return /TransactionTimedOut|LockClientStopped|LockAcquisitionTimeout/.test(this.code);
  }
}

export const isRefusal = (error: unknown): error is DatabaseError => error instanceof DatabaseError && error.isRefusal;

export const isRoutingFailure = ({ message }: Error): boolean => message.includes('Could not perform discovery');

/** The driver's own advice is about its API. */
function whyUnreachable(message: string, address: string): string {
  const refusal = /certificate is not trusted[^]*responded with: (\w+)/.exec(message)?.[1];
  if (refusal) {
    return `its certificate is not trusted (${refusal}). NODE_EXTRA_CA_CERTS names a file of certificates to trust, and +ssc in the place of +s trusts any`;
  }
  if (message.includes('before secure TLS connection')) return 'it does not answer in TLS';
  if (message.includes('Connection was closed by server') && !address.includes('+s')) {
    return 'it closed the connection. If it demands TLS, put +s after the scheme';
  }
  const systemCode = /\bE[A-Z_]{5,}/.exec(message)?.[0];
  return systemCode ?? message.split('\n')[0].replace(/\. (Please|Known routing)[^]*?(Caused by:|$)/, '.');
}

interface Target {
  address: string;
  database?: string;
}

function reasonFor(code: string, message: string, { address, database }: Target): string {
  if (/Unauthorized|AuthenticationRateLimit/.test(code)) {
    return `${address} refused the user or the password. They come from NEO4J_USERNAME and NEO4J_PASSWORD`;
  }
  if (/DatabaseNotFound/.test(code)) return `${address} has no database called ${database ?? 'by the default name'}`;
  if (/TransactionTimedOut/.test(code)) {
    return 'a query ran out of time, and was rolled back; --query-timeout allows more';
  }
  if (/ServiceUnavailable|SessionExpired|DatabaseUnavailable/.test(code)) {
    return `cannot reach Neo4j at ${address}: ${whyUnreachable(message, address)}`;
  }
  return `Neo4j says: ${message.split('\n')[0]}`;
}

export function explained({ code = '', message }: Error & { code?: string }, target: Target): DatabaseError {
  return new DatabaseError(reasonFor(code, message, target), code);
}

/** How Neo4j and APOC word each abort. A replay cannot confirm a failure whose wording is missing here. */
const ABORTS: [RegExp, string][] = [
  [/Cannot delete node/, 'delete-connected'],
  [/Cannot merge the following/, 'merge-null'],
  [/Failed to create relationship.*is missing/s, 'null-endpoint'],
  [/EntityNotFound|is deleted and cannot be used/, 'deleted-entity'],
  [/ForbiddenDueToTransactionType/, 'mixed-transaction'],
  [/Schema\.\w*(AlreadyExists|DropFailed|NotFound)/, 'schema-conflict'],
  [/TypeError|ArithmeticError|ArgumentError|cannot be parsed|Type mismatch/, 'expression-error'],
  // A procedure or function has turned down its arguments, or the text that it was to run.
  [
    /Failed to invoke .*(NullPointer|ClassCast|IllegalArgument|IllegalTokenName|Syntax|ParameterNotFound)Exception|lists have to be not null|Other node is null|overridden by READ/,
    'expression-error',
  ],
  [
    /TokenNameError|negative length|Exactly one relationship type|NO_VALUE|was a NoValue|Invalid call signature/,
    'expression-error',
  ],
];

const BROKEN_CONSTRAINT =
  /conflicts with existing unique|already exists with|ConstraintValidationFailed|ConstraintCreationFailed|IndexEntryConflict/;

/** The rules that an error may stand for. Neo4j names a constraint only by what it covers. */
export function abortsFor(
  { code, message }: { code?: string; message: string },
  constraints: { name: string; label: string; keys: string[] }[],
): string[] {
  const text = `${code} ${message}`;
  const [, abort] = ABORTS.find(([pattern]) => pattern.test(text)) ?? [];
  if (abort) return [abort];
  if (!BROKEN_CONSTRAINT.test(text)) return [];
  const words = new Set([...text.split(/[^\p{L}\p{N}_]+/u), ...text.split('`')]);
  const named = constraints.filter(({ label, keys }) => [label, ...keys].every((name) => words.has(name)));
  const candidates = named.length > 0 ? named : constraints;
  return [...new Set(candidates.map(({ name }) => name))];
}

/** Whether Neo4j has turned a statement down for this reason, which is not a constraint. */
export function isAbort(error: unknown, name: 'schema-conflict' | 'expression-error'): boolean {
  return error instanceof DatabaseError && abortsFor(error, []).includes(name);
}
