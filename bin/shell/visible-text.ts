/** Control characters in data must not steer the terminal, so they are shown as escapes. Line feeds stay. */
export const visible = (text: string): string =>
  text.replace(/[^\P{Cc}\n]/gu, (char) =>
    char === '\t' ? '\\t' : `\\x${char.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
