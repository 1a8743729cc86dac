import type { JSX } from 'preact';

interface PickerProps<Value> {
  readonly label: string;
  readonly value: Value;
  readonly choices: readonly (readonly [value: Value, text: string])[];
  readonly disabled?: boolean;
  readonly onPick: (value: Value) => void;
}

export function Picker<Value>({ label, value, choices, disabled, onPick }: PickerProps<Value>): JSX.Element {
  return (
    <label class="picker">
      <span>{label}</span>
      <select
        aria-label={label}
        disabled={disabled}
        value={choices.findIndex(([choice]) => choice === value)}
        onChange={({ currentTarget }) => onPick(choices[currentTarget.selectedIndex][0])}
      >
        {choices.map(([, text], index) => (
          <option value={index}>{text}</option>
        ))}
      </select>
    </label>
  );
}
