// Finds the changes to a type that stop a program from compiling.
// The compiler's own test of assignability judges only the leaves: it would let an optional field vanish, and would
// not let a result gain a kind.
const ts = require('typescript');

/** The program makes the value, as it does options. */
const GIVEN = 'given';
/** The package makes the value, as it does results. */
const RECEIVED = 'received';

const opposite = (direction) => (direction === GIVEN ? RECEIVED : GIVEN);
const membersOf = (type) => (type.isUnion() ? type.types : [type]);
const isObject = (type) => Boolean(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection));
const isNullish = (type) => Boolean(type.flags & (ts.TypeFlags.Null | ts.TypeFlags.Undefined));
const isVague = (type) => Boolean(type.flags & (ts.TypeFlags.NonPrimitive | ts.TypeFlags.Unknown | ts.TypeFlags.Any));
const isOptional = (field) => Boolean(field.flags & ts.SymbolFlags.Optional);
const isFromLibrary = (symbol) => symbol?.declarations?.[0].getSourceFile().fileName.includes('/node_modules/');
const shortest = (lists) => lists.toSorted((a, b) => a.length - b.length)[0];

/** Such as an array, a promise or a buffer. `Omit` and `Record` come from a library too, but have our fields. */
const isBuiltIn = (type) =>
  Boolean(type.objectFlags & (ts.ObjectFlags.Reference | ts.ObjectFlags.Interface)) &&
  (isFromLibrary(type.symbol) || Boolean(type.target?.objectFlags & ts.ObjectFlags.Tuple));

/** The name that the package gave a type, if any. */
function nameOf(type) {
  if (type.aliasSymbol) return isFromLibrary(type.aliasSymbol) ? undefined : type.aliasSymbol.name;
  return type.isClassOrInterface() && !isFromLibrary(type.symbol) ? type.symbol.name : undefined;
}

class TypeComparison {
  /** The old types that the program has been found to make. */
  givenTypes = new Set();
  /** The old types that the package has been found to make. */
  receivedTypes = new Set();
  #inProgress = [];
  #checker;
  #handedBack;

  /** `handedBack` maps each old type that programs only get from the package to the type that they get now. */
  constructor(checker, handedBack) {
    this.#checker = checker;
    this.#handedBack = handedBack;
  }

  /** What was lost between two types, as sentences that start with the path to it. */
  losses(old, now, direction, path) {
    if (old === now) return [];
    if (direction === GIVEN && this.#handedBack.has(old)) {
      const isAccepted = this.#checker.isTypeAssignableTo(this.#handedBack.get(old), now);
      return isAccepted ? [] : [`${path} no longer takes ${this.#show(old)}`];
    }
    if (this.#inProgress.some((step) => step.old === old && step.now === now && step.direction === direction))
      return [];
    (direction === GIVEN ? this.givenTypes : this.receivedTypes).add(old);

    this.#inProgress.push({ old, now, direction });
    const isUnion = old.isUnion() || now.isUnion();
    const namedPath = nameOf(old) ?? path;
    const losses = isUnion
      ? this.#unionLosses(old, now, direction, namedPath)
      : this.#memberLosses(old, now, direction, namedPath);
    this.#inProgress.pop();
    return losses;
  }

  #show(type) {
    return this.#checker.typeToString(type);
  }

  #unionLosses(old, now, direction, path) {
    const kept = membersOf(old).filter((member) => direction === GIVEN || !isNullish(member));
    const losses = kept.flatMap((member) => {
      const candidates = membersOf(now).filter((other) => this.#mayStandFor(member, other, direction));
      if (candidates.length === 0) return [`${path} lost ${this.#show(member)}`];
      return shortest(candidates.map((other) => this.losses(member, other, direction, path)));
    });
    if (direction === GIVEN) return losses;
    const surprises = membersOf(now).filter((member) => !this.#isExpected(member, old, path));
    return [...losses, ...surprises.map((member) => `${path} may now be ${this.#show(member)}`)];
  }

  #mayStandFor(old, now, direction) {
    if (isObject(old) && isObject(now))
      return this.#checker.isArrayLikeType(old) === this.#checker.isArrayLikeType(now);
    return this.#leafFits(old, now, direction);
  }

  /** Whether a program that receives `old` is ready for this member. A union of kinds may gain kinds. */
  #isExpected(member, old, path) {
    if (member.isStringLiteral() && membersOf(old).some((other) => other.isStringLiteral())) return true;
    if (!isObject(member)) return this.#checker.isTypeAssignableTo(member, old);
    const objects = membersOf(old).filter(isObject);
    if (objects.length > 1 || isVague(old)) return true;
    return objects.some((other) => this.losses(other, member, RECEIVED, path).length === 0);
  }

  #leafFits(old, now, direction) {
    if (direction === GIVEN) return this.#checker.isTypeAssignableTo(old, now);
    // Nothing was promised of a function's result if it had none.
    if (old.flags & ts.TypeFlags.Void) return true;
    if (isVague(old)) return this.#checker.isTypeAssignableTo(now, old);
    return this.#checker.isTypeAssignableTo(now, old) && this.#checker.isTypeAssignableTo(old, now);
  }

  #memberLosses(old, now, direction, path) {
    const changed = () => [`${path} was ${this.#show(old)} and is ${this.#show(now)}`];
    if (isBuiltIn(old) && isBuiltIn(now) && this.#isSameContainer(old, now, direction)) {
      const contents = this.#checker.getTypeArguments(now);
      const contentPath = this.#checker.isArrayLikeType(old) ? `${path}[]` : path;
      return this.#checker
        .getTypeArguments(old)
        .slice(0, old.target.typeParameters?.length ?? 0)
        .flatMap((content, index) => this.losses(content, contents[index], direction, contentPath));
    }
    if ([old, now].some((type) => !isObject(type) || isBuiltIn(type))) {
      return this.#leafFits(old, now, direction) ? [] : changed();
    }
    return [
      ...this.#fieldLosses(old, now, direction, path),
      ...this.#indexLosses(old, now, direction, path),
      ...this.#callLosses(old.getCallSignatures(), now.getCallSignatures(), direction, path),
      ...this.#callLosses(old.getConstructSignatures(), now.getConstructSignatures(), direction, `new ${path}`),
    ];
  }

  #isSameContainer(old, now, direction) {
    if (old.target && old.target === now.target) return true;
    // A function may promise not to change what it is given.
    return direction === GIVEN && now.symbol?.name === `Readonly${old.symbol?.name}`;
  }

  #fieldLosses(old, now, direction, path) {
    const losses = old.getProperties().flatMap((field) => {
      const fieldPath = `${path}.${field.name}`;
      const current = now.getProperties().find(({ name }) => name === field.name);
      if (!current) return [`${fieldPath} is gone`];
      if (direction === GIVEN && isOptional(field) && !isOptional(current)) return [`${fieldPath} is now required`];
      const oldType = this.#checker.getTypeOfSymbol(field);
      return this.losses(oldType, this.#checker.getTypeOfSymbol(current), direction, fieldPath);
    });
    if (direction === RECEIVED) return losses;
    const demanded = now.getProperties().filter((field) => !isOptional(field) && !old.getProperty(field.name));
    return [...losses, ...demanded.map(({ name }) => `${path}.${name} is now required`)];
  }

  #indexLosses(old, now, direction, path) {
    if (!old.getStringIndexType()) return [];
    if (!now.getStringIndexType()) return [`${path}.* is gone`];
    return this.losses(old.getStringIndexType(), now.getStringIndexType(), direction, `${path}.*`);
  }

  #callLosses(oldSignatures, signatures, direction, path) {
    if (oldSignatures.length > 0 && signatures.length === 0) return [`${path}() is gone`];
    return oldSignatures.flatMap((old) =>
      shortest(signatures.map((now) => this.#signatureLosses(old, now, direction, path))),
    );
  }

  #signatureLosses(old, now, direction, path) {
    const losses = old.parameters.flatMap((parameter, index) => {
      const parameterPath = `${path}(${parameter.name.replace(/^__\d+$/, `argument ${index + 1}`)})`;
      if (!now.parameters[index]) return [`${parameterPath} is gone`];
      const oldType = this.#checker.getTypeOfSymbol(parameter);
      const type = this.#checker.getTypeOfSymbol(now.parameters[index]);
      return this.losses(oldType, type, opposite(direction), parameterPath);
    });
    // A callback may ignore new arguments, but a caller has to pass them.
    const demanded = direction === RECEIVED ? now.parameters.slice(old.minArgumentCount, now.minArgumentCount) : [];
    return [
      ...losses,
      ...demanded.map(({ name }) => `${path}(${name}) is now required`),
      ...this.losses(old.getReturnType(), now.getReturnType(), direction, `${path}()`),
    ];
  }
}

module.exports = { GIVEN, RECEIVED, TypeComparison };
