import type { JSX } from 'preact';

/** Strokes on a square of 16. */
const PATHS = {
  alert: 'M8 1.8a6.2 6.2 0 1 0 .01 0M8 4.8v3.7M8 11v.1',
  chart: 'M2.5 2.5v11h11M5.8 10.8V8M8.8 10.8V4.2M11.8 10.8V6.4',
  check: 'M3.2 8.5l3.2 3.2 6.4-7.2',
  chevron: 'M6.2 4.2 10 8l-3.8 3.8',
  close: 'M4 4l8 8M12 4l-8 8',
  column: 'M5.5 3h5v10h-5zM5.5 6.2h5',
  database: 'M3 4c0-2.7 10-2.7 10 0S3 6.7 3 4v8c0 2.7 10 2.7 10 0V4M3 8c0 2.7 10 2.7 10 0',
  download: 'M8 2.5v7.5M5 7.2l3 3 3-3M3 11v2.5h10V11',
  file: 'M4 2.5h5l3 3v8H4zM9 2.5v3h3',
  folder: 'M2.5 3.8h4L8 5.5h5.5v7h-11z',
  history: 'M8 1.8a6.2 6.2 0 1 0 .01 0M8 4.6V8l2.3 1.5',
  partition: 'M8 2.5l5.8 3L8 8.5l-5.8-3zM2.2 9.8l5.8 3 5.8-3',
  plan: 'M3.5 2.5v9.5h4M3.5 6h4M10 6h3M10 12h3',
  play: 'M5 3.2v9.6L12.6 8z',
  refresh: 'M13 8a5 5 0 1 1-1.5-3.6L13 5.8M13 2.6v3.2H9.8',
  search: 'M7 2.7a4.3 4.3 0 1 0 .01 0M10.2 10.2l3.3 3.3',
  stop: 'M4.2 4.2h7.6v7.6H4.2z',
  table: 'M2.5 3h11v10h-11zM2.5 6.5h11M6.5 6.5V13',
  theme: 'M13.3 9.5A5.6 5.6 0 0 1 6.5 2.7a5.6 5.6 0 1 0 6.8 6.8z',
  view: 'M1.8 8c3-5.5 9.4-5.5 12.4 0-3 5.5-9.4 5.5-12.4 0zM8 6.3a1.7 1.7 0 1 0 .01 0',
};

export type IconName = keyof typeof PATHS;

export const Icon = ({ name }: { readonly name: IconName }): JSX.Element => (
  <svg class={`icon icon-${name}`} viewBox="0 0 16 16" aria-hidden="true">
    <path d={PATHS[name]} />
  </svg>
);
