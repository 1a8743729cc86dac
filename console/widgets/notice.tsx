import type { ComponentChildren, JSX } from 'preact';
import { Icon, type IconName } from './icon.js';

interface NoticeProps {
  readonly icon: IconName;
  readonly title: string;
  readonly children?: ComponentChildren;
}

/** Fills a pane that has nothing else to show. */
export const Notice = ({ icon, title, children }: NoticeProps): JSX.Element => (
  <div class="notice">
    <Icon name={icon} />
    <h2>{title}</h2>
    {children}
  </div>
);
