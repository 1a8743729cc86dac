/** How a DataFrame's row type changes along a chain. */
import type { Column, ColumnOrName, ValueIn } from './column.js';

/** A row whose columns the compiler does not know. */
export type AnyRow = Record<string, unknown>;

export type NameIn<Row> = keyof Row & string;
export type Item<Row> = ColumnOrName<NameIn<Row>>;

/** Shows an intersection as one object. */
export type Flat<Row> = { [Name in keyof Row]: Row[Name] } & {};

type NameOf<Given> = Given extends Column<unknown, string, infer Name> ? Name : Given & string;
type ValueOf<Given, Row> = Given extends Column<infer Value, string> ? ValueIn<Value, Row> : Row[Given & keyof Row];

export type Selected<Row, Items extends readonly unknown[]> = Flat<{
  [Given in Items[number] as NameOf<Given>]: ValueOf<Given, Row>;
}>;

export type WithColumn<Row, Name extends string, Value> = Flat<Omit<Row, Name> & Record<Name, Value>>;

export type JoinType = 'inner' | 'cross' | 'left' | 'right' | 'full' | 'semi' | 'anti';

type Nullable<Row, When> = When extends true ? { [Name in keyof Row]: Row[Name] | null } : Row;
type Among<How, Types> = How extends Types ? true : false;

export type Joined<Left, Right, How extends JoinType, Keys extends string = never> = How extends 'semi' | 'anti'
  ? Left
  : Flat<
      Pick<Left, Keys & keyof Left> &
        Nullable<Omit<Left, Keys>, Among<How, 'right' | 'full'>> &
        Nullable<Omit<Right, Keys>, Among<How, 'left' | 'full'>>
    >;
