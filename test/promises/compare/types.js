// Compares two files of declarations, export by export.
const ts = require('typescript');
const { compileDeclarations } = require('../compiler');
const { GIVEN, RECEIVED, TypeComparison } = require('./type-comparison');

/** Programs make these, whether or not a function takes them by that name. */
const MADE_BY_PROGRAMS = /Options$|^Runner$/;
/** Programs get these from the package, so they may gain fields although functions take them too. */
const HANDED_BACK = /Result$|^(AppliedMigration|PrintedQuery|Project|Solver|InputError)$/;

function typesIn(checker, symbols) {
  const types = [...symbols].filter(([, symbol]) => symbol.flags & ts.SymbolFlags.Type);
  return new Map(types.map(([name, symbol]) => [name, checker.getDeclaredTypeOfSymbol(symbol)]));
}

/** The types of the functions, classes and constants. Of a constant only its type counts, since a default may change. */
function valuesIn(checker, symbols) {
  const typeOf = (symbol) => checker.getBaseTypeOfLiteralType(checker.getTypeOfSymbol(symbol));
  const values = [...symbols].filter(([, symbol]) => symbol.flags & ts.SymbolFlags.Value);
  return new Map(values.map(([name, symbol]) => [name, typeOf(symbol)]));
}

function lostTypes(released, current) {
  const { checker, modules } = compileDeclarations(released, current);
  const [oldTypes, types] = modules.map((symbols) => typesIn(checker, symbols));
  const [oldValues, values] = modules.map((symbols) => valuesIn(checker, symbols));
  const handedBack = [...oldTypes.keys()].filter((name) => HANDED_BACK.test(name) && types.has(name));
  const comparison = new TypeComparison(
    checker,
    new Map(handedBack.map((name) => [oldTypes.get(name), types.get(name)])),
  );

  const losses = [];
  function compare(name, old, now, direction) {
    losses.push(...(now ? comparison.losses(old, now, direction, name) : [`${name} is gone`]));
  }
  for (const [name, old] of oldValues) compare(name, old, values.get(name), RECEIVED);
  for (const [name, old] of oldTypes) {
    if (MADE_BY_PROGRAMS.test(name)) compare(name, old, types.get(name), GIVEN);
  }
  // By now it is known who makes each of the other types.
  for (const [name, old] of oldTypes) {
    const isGiven = comparison.givenTypes.has(old);
    if (isGiven) compare(name, old, types.get(name), GIVEN);
    if (!isGiven || comparison.receivedTypes.has(old)) compare(name, old, types.get(name), RECEIVED);
  }
  return [...new Set(losses)];
}

module.exports = { lostTypes };
