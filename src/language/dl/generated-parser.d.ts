// The build generates this module from grammar.peggy.
export function parse(text: string, options: object): unknown;
