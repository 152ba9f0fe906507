// Written by scripts/build.js.
export const VERSION: string;
export const BUILD: string;
