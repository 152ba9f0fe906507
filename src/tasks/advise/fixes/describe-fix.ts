// Puts a proved fix into words, and into a diff.
import type { Fix } from '../../findings/result';
import type { CandidateFix } from './candidate';

type Texts = ReadonlyMap<string, string>;

async function diffOf(edited: Texts, sources: Texts): Promise<string> {
  const { createTwoFilesPatch, FILE_HEADERS_ONLY } = await import('diff');
  const options = { context: 2, headerOptions: FILE_HEADERS_ONLY };
  const patches = [...edited].map(([file, text]) => {
    const oldName = sources.has(file) ? file : '/dev/null';
    return createTwoFilesPatch(oldName, file, sources.get(file) ?? '', text, undefined, undefined, options);
  });
  return patches.join('');
}

export async function describeFix(made: CandidateFix[], edited: Texts, sources: Texts): Promise<Fix> {
  const summaries = new Set(made.map(({ summary }) => summary));
  const skipped = new Set(made.flatMap(({ skips }) => skips ?? []));
  return {
    summary: [...summaries].join('; '),
    skips: [...skipped].join(' ') || undefined,
    diff: await diffOf(edited, sources),
  };
}
