import type { RefObject } from 'preact';
import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import { failureOf } from '../api/request.js';

export interface Loaded<Value> {
  readonly value?: Value;
  readonly problem?: string;
}

/** Loads again when `inputs` change, and meanwhile keeps the last value. A reply that was overtaken is dropped. */
export function useLoaded<Value>(load: () => Promise<Value>, inputs: readonly unknown[]): Loaded<Value> {
  const [loaded, setLoaded] = useState<Loaded<Value>>({});
  useEffect(() => {
    let isLatest = true;
    load().then(
      (value) => isLatest && setLoaded({ value }),
      (error: unknown) => isLatest && setLoaded({ problem: failureOf(error).message }),
    );
    return () => void (isLatest = false);
  }, inputs);
  return loaded;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** The inner size of an element, without its scroll bars. */
export function useSize(ref: RefObject<HTMLElement | null>): Size {
  const [size, setSize] = useState({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const element = ref.current;
    if (!element) return undefined;
    const measure = (): void => setSize({ width: element.clientWidth, height: element.clientHeight });
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    measure();
    return () => observer.disconnect();
  }, [ref]);
  return size;
}
