// Keeps users' text as text.

/** For HTML and XML, in content and in attributes. XML has no way to write most control characters. */
export const markup = (text: string): string =>
  text
    .replace(/[^\P{Cc}\t\n]|[\p{Cs}\uFFFE\uFFFF]/gu, '�')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** For a line of Markdown. A zero-width space keeps `@name` from calling anyone, and an address from becoming a link. */
export const markdown = (text: string): string =>
  text
    .replace(/\s+/g, ' ')
    .replace(/[\\`*_[\]<>&|~$#!]/g, '\\$&')
    .replace(/@|:(?=\/\/)|(?<=www)\./g, '$&\u200B');

/** A fence that nothing inside it can close. */
export function fenced(language: string, text: string): string {
  const runs = text.match(/`+/g) ?? [];
  const fence = '`'.repeat(Math.max(3, ...runs.map(({ length }) => length + 1)));
  return `${fence}${language}\n${text.trimEnd()}\n${fence}`;
}
