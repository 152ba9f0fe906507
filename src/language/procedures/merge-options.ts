// The options of apoc.refactor.mergeNodes.
import { Unsupported } from '../../base/errors';
import type { ClauseOf } from '../cypher/ast';
import { constantOf } from '../cypher/walk';
import type { Value } from '../values/value';

export const MERGE_NODES = 'apoc.refactor.mergenodes';

type Mode = 'overwrite' | 'discard' | 'combine';

export interface MergeOptions {
  mergesRelationships: boolean;
  /** Unless the call says otherwise, the properties of relationships are combined. */
  modeOf(key: string, isRelationship?: boolean): Mode;
}

const DEFAULTS: Record<string, Value> = {
  produceSelfRel: true,
  preserveExistingSelfRels: true,
  singleElementAsArray: false,
};

export function mergeOptionsOf({ args }: ClauseOf<'callProcedure'>): MergeOptions {
  const config = args.length === 1 ? new Map<string, Value>() : constantOf(args[1]);
  const refuse = (): never => {
    throw new Unsupported('mergeNodes with these options');
  };
  if (
    !(config instanceof Map) ||
    Object.entries(DEFAULTS).some(([key, value]) => (config.get(key) ?? value) !== value)
  ) {
    return refuse();
  }
  const given = config.get('properties') ?? null;
  const modes = given instanceof Map ? given : new Map([['.*', given ?? 'overwrite']]);
  const isKnown = ([key, mode]: [string, Value]): boolean =>
    /^(\w+|\.\*)$/.test(key) && typeof mode === 'string' && /^(overwrite|override|discard|combine)$/.test(mode);
  const mergesRelationships = config.get('mergeRels') ?? false;
  if (![...modes].every(isKnown) || typeof mergesRelationships !== 'boolean') return refuse();
  return {
    mergesRelationships,
    modeOf(key, isRelationship) {
      const mode = given === null && isRelationship ? 'combine' : (modes.get(key) ?? modes.get('.*'));
      return mode === 'discard' || mode === 'combine' ? mode : 'overwrite';
    },
  };
}
