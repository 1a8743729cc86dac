/** What the browser remembers from one visit to the next. */
import { signal, type Signal } from '@preact/signals';

/** Storage may be switched off, full, or hold anything; the page works without it. */
export function remembered<Value extends string | number | boolean>(name: string, initial: Value): Signal<Value> {
  const key = `skep.${name}`;
  const preference = signal(initial);
  try {
    const stored: unknown = JSON.parse(localStorage.getItem(key) ?? 'null');
    if (typeof stored === typeof initial) preference.value = stored as Value;
  } catch (error) {
    console.warn(`Could not read ${key}`, error);
  }
  preference.subscribe((value) => {
    try {
      localStorage.setItem(key, JSON.stringify(value));
    } catch (error) {
      console.warn(`Could not store ${key}`, error);
    }
  });
  return preference;
}
