/** Hadoop's globs: `*`, `?`, `[a-c]`, `[^a]`, `{a,b}` and `\` before any of those. */
import { SkepError } from '../errors.js';

export const isGlob = (text: string): boolean => /[*?[{]/.test(text);

/** The patterns that `{a,b/c}` stands for. Expanded first, since a choice may span folders. */
export function expandBraces(pattern: string): string[] {
  const innermost = /(?<!\\)\{([^{}]*)\}/.exec(pattern);
  if (!innermost) return [pattern];
  const before = pattern.slice(0, innermost.index);
  const after = pattern.slice(innermost.index + innermost[0].length);
  return [...new Set(innermost[1].split(',').flatMap((choice) => expandBraces(before + choice + after)))];
}

export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');

function translate(token: string): string {
  if (token.startsWith('*')) return '.*';
  if (token === '?') return '.';
  if (token.startsWith('[') && token.length > 1) return token.replace(/^\[!/, '[^');
  return escapeRegExp(token.at(-1) ?? '');
}

/** Tests one file's or folder's name. */
export function globMatcher(pattern: string): RegExp {
  const choices = expandBraces(pattern).map((choice) => choice.replace(/\\.|\[[^\]]+\]|\*+|./gs, translate));
  try {
    return new RegExp(`^(?:${choices.join('|')})$`, 's');
  } catch {
    throw new SkepError('invalid', `'${pattern}' is not a valid glob`);
  }
}
