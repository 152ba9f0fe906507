// The build generates this module from signatures.txt.
export const LINES: string[];
