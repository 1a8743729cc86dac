/** Keys that work anywhere on the page. */

export const MODIFIER = /Mac|iPhone|iPad/.test(navigator.userAgent) ? '⌘' : 'Ctrl';

/** Each action is named by the key that is pressed with Ctrl or ⌘, such as `Enter` or `Shift Enter`. */
export function bindShortcuts(actions: Readonly<Partial<Record<string, () => void>>>): void {
  addEventListener('keydown', (event) => {
    const action = (event.ctrlKey || event.metaKey) && actions[`${event.shiftKey ? 'Shift ' : ''}${event.key}`];
    if (!action) return;
    event.preventDefault();
    // A key that is held down must not run an INSERT again and again.
    if (!event.repeat) action();
  });
}
