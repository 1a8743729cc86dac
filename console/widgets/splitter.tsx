import type { Signal } from '@preact/signals';
import type { JSX } from 'preact';
import { clamp } from './clamp.js';

const KEY_STEPS: Readonly<Partial<Record<string, number>>> = {
  ArrowLeft: -24,
  ArrowUp: -24,
  ArrowRight: 24,
  ArrowDown: 24,
};
const SMALLEST_PANE = 140;

interface SplitterProps {
  readonly label: string;
  readonly orientation: 'horizontal' | 'vertical';
  /** Of the pane before it, which starts at the window's edge. */
  readonly size: Signal<number>;
}

export function Splitter({ label, orientation, size }: SplitterProps): JSX.Element {
  const isVertical = orientation === 'vertical';
  const largest = (): number => (isVertical ? innerWidth : innerHeight) - SMALLEST_PANE;
  const resize = (pixels: number): void => void (size.value = clamp(Math.round(pixels), SMALLEST_PANE, largest()));
  return (
    <div
      class="splitter"
      role="separator"
      tabIndex={0}
      aria-label={label}
      aria-orientation={orientation}
      aria-valuenow={size.value}
      aria-valuemax={largest()}
      onKeyDown={({ key }) => resize(size.value + (KEY_STEPS[key] ?? 0))}
      onPointerDown={(event) => {
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={({ currentTarget, pointerId, clientX, clientY }) => {
        if (currentTarget.hasPointerCapture(pointerId)) resize(isVertical ? clientX : clientY);
      }}
    />
  );
}
