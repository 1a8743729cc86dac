import type { JSX } from 'preact';

/** Without a fraction, it only shows that work goes on. */
export function Progress({ fraction }: { readonly fraction?: number }): JSX.Element {
  const percent = fraction === undefined ? undefined : Math.floor(fraction * 100);
  return (
    <span class="progress" role="progressbar" aria-label="Progress" aria-valuenow={percent}>
      <span class="track">
        <span class={percent ? undefined : 'unknown'} style={percent ? { width: `${percent}%` } : undefined} />
      </span>
      {percent ? `${percent}%` : undefined}
    </span>
  );
}
