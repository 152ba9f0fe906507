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
  return (
    /\bE[A-Z_]{5,}/.exec(message)?.[0] ??
    message.split('\n')[0].replace(/\. (Please|Known routing)[^]*?(Caused by:|$)/, '.')
  );
}

export function explained(
  error: Error & { code?: string },
  { address, database }: { address: string; database?: string },
): DatabaseError {
  const { code = '', message } = error;
  const [line] = message.split('\n');
  const reasons: [RegExp, string][] = [
    [
      /Unauthorized|AuthenticationRateLimit/,
      `${address} refused the user or the password. They come from NEO4J_USERNAME and NEO4J_PASSWORD`,
    ],
    [/DatabaseNotFound/, `${address} has no database called ${database ?? 'by the default name'}`],
    [/TransactionTimedOut/, 'a query ran out of time, and was rolled back; --query-timeout allows more'],
    [
      /ServiceUnavailable|SessionExpired|DatabaseUnavailable/,
      `cannot reach Neo4j at ${address}: ${whyUnreachable(message, address)}`,
    ],
  ];
  return new DatabaseError(reasons.find(([pattern]) => pattern.test(code))?.[1] ?? `Neo4j says: ${line}`, code);
}

const ABORTS: [RegExp, string][] = [
  [/Cannot delete node/, 'delete-connected'],
  [/Cannot merge the following/, 'merge-null'],
  [/Failed to create relationship.*is missing/s, 'null-endpoint'],
  [/EntityNotFound/, 'deleted-entity'],
  [/ForbiddenDueToTransactionType/, 'mixed-transaction'],
  [/Schema\.\w*(AlreadyExists|DropFailed|NotFound)/, 'schema-conflict'],
  [/TypeError|ArithmeticError|ArgumentError|cannot be parsed|Type mismatch/, 'expression-error'],
];

/** The rules that an error may stand for. Neo4j names a constraint only by what it covers. */
export function abortsFor(
  { code, message }: { code?: string; message: string },
  constraints: { name: string; label: string; keys: string[] }[],
): string[] {
  const text = `${code} ${message}`;
  const abort = ABORTS.find(([pattern]) => pattern.test(text));
  if (abort) return [abort[1]];
  if (
    !/conflicts with existing unique|already exists with|ConstraintValidationFailed|ConstraintCreationFailed|IndexEntryConflict/.test(
      text,
    )
  ) {
    return [];
  }
  const words = new Set([...text.split(/[^\p{L}\p{N}_]+/u), ...text.split('`')]);
  const named = constraints.filter(({ label, keys }) => [label, ...keys].every((name) => words.has(name)));
  return [...new Set((named.length > 0 ? named : constraints).map(({ name }) => name))];
}
