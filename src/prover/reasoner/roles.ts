// Tells the roles that are one hop from those that are paths.
import type { Role } from '../../language/dl/ast';

function partsOf(role: Role): Role[] {
  switch (role.kind) {
    case 'type':
    case 'identity':
    case 'pair':
      return [];
    case 'inverse':
    case 'star':
    case 'domain':
    case 'range':
      return [role.role];
    case 'sequence':
    case 'both':
    case 'either':
    case 'except':
      return [role.left, role.right];
  }
}

/** Whether the two ends alone, and the relationships between them, decide if it holds. */
export const isOneHop = (role: Role): boolean =>
  role.kind !== 'star' && role.kind !== 'sequence' && partsOf(role).every(isOneHop);

/** Whether it intersects a path with another role, or subtracts one, which no automaton can follow. */
export function hidesPath(role: Role): boolean {
  if (role.kind === 'both' || role.kind === 'except') return !isOneHop(role);
  return partsOf(role).some(hidesPath);
}

/** The two roles that a path takes one after the other. A test of its first or last node is one of them. */
export function halvesOf(role: Role): Role[] {
  if (role.kind === 'sequence') return [role.left, role.right];
  if (role.kind === 'domain') return [{ kind: 'identity', concept: role.concept }, role.role];
  if (role.kind === 'range') return [role.role, { kind: 'identity', concept: role.concept }];
  throw new Error(`a ${role.kind} has no halves`);
}
