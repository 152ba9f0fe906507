// The options of apoc.refactor.mergeNodes. No clauses amount to it, so it has its own translation and interpretation.
import { Unsupported } from '../../base/errors';
import { constantOf } from '../cypher/walk';
import type { Value, ValueMap } from '../values/value';
import type { ProcedureCall } from './model';

export const MERGE_NODES = 'apoc.refactor.mergenodes';

type Mode = 'overwrite' | 'discard' | 'combine';

export interface MergeOptions {
  mergesRelationships: boolean;
  /** Not an option of APOC. Runners set it, whose own merge copies to the first node while the others still exist. */
  deletesLast: boolean;
  /** Unless the call says otherwise, the properties of relationships are combined. */
  modeOf(key: string, isRelationship?: boolean): Mode;
}

/** Any other value of these has no model. */
const DEFAULTS: Record<string, Value> = {
  produceSelfRel: true,
  preserveExistingSelfRels: true,
  singleElementAsArray: false,
};

/** APOC takes a regular expression for the keys. Only this one and plain keys have a model. */
const EVERY_KEY = '.*';
const KNOWN_MODES: Value[] = ['overwrite', 'override', 'discard', 'combine'];

const keepsDefaults = (config: ValueMap): boolean =>
  Object.entries(DEFAULTS).every(([key, value]) => (config.get(key) ?? value) === value);

function isKnown([key, mode]: [string, Value]): boolean {
  return (key === EVERY_KEY || /^\w+$/.test(key)) && KNOWN_MODES.includes(mode);
}

function refuse(): never {
  throw new Unsupported('mergeNodes with these options');
}

export function mergeOptionsOf({ args }: ProcedureCall): MergeOptions {
  const config = args.length === 1 ? new Map<string, Value>() : constantOf(args[1]);
  if (!(config instanceof Map) || !keepsDefaults(config)) refuse();
  const given = config.get('properties') ?? null;
  const modes = given instanceof Map ? given : new Map([[EVERY_KEY, given ?? 'overwrite']]);
  const mergesRelationships = config.get('mergeRels') ?? false;
  if (![...modes].every(isKnown) || typeof mergesRelationships !== 'boolean') refuse();
  return {
    mergesRelationships,
    deletesLast: config.get('graphmigDeletesLast') === true,
    modeOf(key, isRelationship) {
      if (given === null && isRelationship) return 'combine';
      const mode = modes.get(key) ?? modes.get(EVERY_KEY);
      return mode === 'discard' || mode === 'combine' ? mode : 'overwrite';
    },
  };
}
