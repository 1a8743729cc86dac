import { SkepError } from '../errors.js';

/** What is wrong with a file, as a clause that follows its name. Whoever opened the file adds the name. */
export class FormatError extends Error {}

/** Runs `read`. Whatever goes wrong in it, a library's complaint too, is blamed on the file by name. */
export async function reading<Result>(path: string, read: () => Promise<Result>): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof SkepError || !(error instanceof Error)) throw error;
    const cause = error instanceof FormatError ? error.message : describeFailure(error);
    throw new SkepError('badFile', `Cannot read ${path}: ${cause}`, undefined, { cause: error });
  }
}

const SYSTEM_FAILURES: Readonly<Record<string, string>> = {
  ENOENT: 'it no longer exists',
  EACCES: 'permission is denied',
  ENOSPC: 'the disk that holds the cache of decoded files is full',
};

const describeFailure = (error: NodeJS.ErrnoException): string =>
  SYSTEM_FAILURES[error.code ?? ''] ??
  (error.syscall ? error.message : `it is truncated or damaged (${error.message})`);

export const badOption = (name: string, value: string, expected: string): SkepError =>
  new SkepError('invalid', `The option ${name} must be ${expected}, not '${value}'`);

/** The start of a text that may be long, for a message. */
export const excerpt = (text: string): string => (text.length > 80 ? `${text.slice(0, 80)}...` : text);
