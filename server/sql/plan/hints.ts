/** Hints change no answer, and only an engine that distributes work has a use for them. */

export type HintArgument =
  | { readonly kind: 'number'; readonly value: number }
  /** The attributes that the name has as a table or an alias of FROM, and as a column of the select list. */
  | { readonly kind: 'name'; readonly tableColumns: readonly number[]; readonly column?: number };

export interface Hint {
  /** As written. */
  readonly text: string;
  /** In capitals. */
  readonly name: string;
  readonly args: readonly HintArgument[];
  /** The attributes of the SELECT in which it stands. */
  readonly output: readonly number[];
}
