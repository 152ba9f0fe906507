// Users' text on a terminal.

/** Users' text cannot move the cursor or change colours. */
export const printable = (text: string): string =>
  text.replace(/[^\P{Cc}\n]/gu, (character) => (character === '\t' ? ' ' : '�'));
