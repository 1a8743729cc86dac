/** The patterns of SHOW ... LIKE. Letter case never matters. */
import { escapeRegExp } from '../../../catalog/warehouse/glob.js';

const TRANSLATIONS = {
  like: (token: string) => (token.startsWith('%') ? '.*' : token === '_' ? '.' : escapeRegExp(token.slice(-1))),
  // Of all that a regular expression offers, Spark's users rely on `.`, classes and `|`, and only those are kept.
  stars: (token: string) =>
    token.startsWith('*') ? '.*' : /^([.|]|\[\^?[\w-]+\])$/.test(token) ? token : escapeRegExp(token.slice(-1)),
};

const TOKENS = { like: /%+|\\[%_]|./gs, stars: /\*+|\[\^?[\w-]+\]|\\.|./gs };

export function nameTest(pattern: string | undefined, style: keyof typeof TOKENS): (name: string) => boolean {
  if (pattern === undefined) return () => true;
  try {
    const expression = new RegExp(`^(?:${pattern.trim().replace(TOKENS[style], TRANSLATIONS[style])})$`, 'is');
    return (name) => expression.test(name);
  } catch {
    // As in Spark, a range such as `[z-a]` matches nothing.
    return () => false;
  }
}
