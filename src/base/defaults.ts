// The defaults that flags show, apart from the commands that use them, so that those need not be loaded.

export const DEFAULT_LEAST_SUPPORT = 10;

export const DEFAULT_QUERY_SECONDS = 120;
