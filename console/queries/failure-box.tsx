import type { JSX } from 'preact';
import type { Failure } from '../api/request.js';
import { Icon } from '../widgets/icon.js';

export const FailureBox = ({ failure }: { readonly failure: Failure }): JSX.Element => (
  <div class="failure" role="alert">
    <Icon name="alert" />
    <pre>{failure.message}</pre>
    {failure.sqlState && <small>SQLSTATE {failure.sqlState}</small>}
  </div>
);
