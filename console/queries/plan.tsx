import type { JSX } from 'preact';
import { statementPlan } from '../api/statements.js';
import { useLoaded } from '../widgets/hooks.js';
import { FailureBox } from './failure-box.js';

/** Each line is an operator, indented by two spaces under the one that reads it. */
function Step({ line }: { readonly line: string }): JSX.Element {
  const [, indent = '', operator, detail] = /^( *)(\S*) ?(.*)$/s.exec(line) ?? [];
  return (
    <li style={{ '--depth': indent.length / 2 }} class={indent ? 'input' : undefined}>
      <b>{operator}</b> <span>{detail}</span>
    </li>
  );
}

export function Plan({ statementId }: { readonly statementId: string }): JSX.Element {
  const { value: lines, problem } = useLoaded(() => statementPlan(statementId), [statementId]);
  if (problem) return <FailureBox failure={{ message: problem }} />;
  return (
    <ol class="plan" aria-label="Plan">
      {lines?.map((line) => (
        <Step line={line} />
      ))}
      {lines?.length === 0 && <li class="remark">This statement has no plan.</li>}
    </ol>
  );
}
