/** Between what avsc decodes or encodes, and Skep's values. */
import { SkepError } from '../../errors.js';
import { isIntegral, isText, typeName, VOID, type DataType } from '../../types.js';
import type { Row, Value } from '../../values.js';
import { asBuffer, signedBytes, signedOf } from '../bytes.js';
import { FormatError } from '../errors.js';
import { uniqueEntries } from '../maps.js';
import { floorMillis, fromJulianDay, fromJulianMicros, toJulianDay, toJulianMicros } from '../scalars/calendar.js';
import { commonType, valueBranches, type AvroSchema } from './schema.js';
import { BRANCH_VALUE, fieldName, type Wire, type WireFormat, type WireObject } from './wire.js';

export interface Calendar {
  readonly julian: boolean;
  /** What becomes of a stored instant. */
  readonly shift: (micros: bigint) => bigint;
}

export const PLAIN_CALENDAR: Calendar = { julian: false, shift: (micros) => micros };

type Reader = (wire: Wire) => Value;
type Writer = (value: Value) => Wire;

const inMillis = (schema: AvroSchema): boolean => 'logicalType' in schema && !!schema.logicalType?.endsWith('millis');

function scalarReader(schema: AvroSchema, { julian, shift }: Calendar): Reader {
  const unit = inMillis(schema) ? 1000n : 1n;
  switch (schema.type.kind) {
    case 'decimal':
      return (wire) => signedOf(wire as Buffer);
    case 'date':
      return (wire) => (julian ? fromJulianDay(wire as number) : (wire as number));
    case 'timestamp':
      return (wire) => (julian ? fromJulianMicros(shift((wire as bigint) * unit)) : shift((wire as bigint) * unit));
    case 'timestamp_ntz':
      return (wire) => (wire as bigint) * unit;
    default:
      return (wire) => wire as Value;
  }
}

/** Gives the value of a union whose branch holds `value`. */
function unionValue(union: AvroSchema, branch: AvroSchema): (value: Value) => Value {
  const branches = valueBranches(union);
  if (commonType(branches)) return (value) => value;
  return (value) => branches.map((other) => (other === branch ? value : null));
}

/** A default is JSON, and for a union it belongs to the first branch. */
function defaultValue(schema: AvroSchema, json: unknown): Value {
  if (json === null || json === undefined) return null;
  switch (schema.kind) {
    case 'union': {
      const [first] = valueBranches(schema);
      return unionValue(schema, first)(defaultValue(first, json));
    }
    case 'array':
      return (json as unknown[]).map((item) => defaultValue(schema.item, item));
    case 'map':
      return Object.entries(json).map(([key, item]) => [key, defaultValue(schema.item, item)]);
    case 'record':
      return schema.fields.map((field) =>
        defaultValue(field.schema, (json as Record<string, unknown>)[field.name] ?? field.default),
      );
    case 'bytes':
    case 'fixed':
      return scalarReader(schema, PLAIN_CALENDAR)(Buffer.from(json as string, 'latin1'));
    default:
      return scalarReader(schema, PLAIN_CALENDAR)(schema.kind === 'long' ? BigInt(json as number) : (json as Wire));
  }
}

export function valueReader(schema: AvroSchema, format: WireFormat, calendar: Calendar): Reader {
  const readerOf = (part: AvroSchema): Reader => valueReader(part, format, calendar);
  switch (schema.kind) {
    case 'enum':
      return (wire) => {
        if (!((wire as number) in schema.symbols))
          throw new FormatError('a value is not among the symbols of its enum');
        return schema.symbols[wire as number];
      };
    case 'array': {
      const read = readerOf(schema.item);
      return (wire) => (wire as readonly Wire[]).map((item) => read(item));
    }
    case 'map': {
      const read = readerOf(schema.item);
      const entry = (wire: WireObject): Row => [wire[fieldName(0)] as string, read(wire[fieldName(1)])];
      return (wire) => uniqueEntries((wire as readonly WireObject[]).map(entry), 'last');
    }
    case 'record': {
      const members = schema.fields.map((field, i) => {
        const constant = field.absent ? defaultValue(field.schema, field.default) : null;
        return { name: fieldName(i), read: field.absent ? () => constant : readerOf(field.schema) };
      });
      return (wire) => members.map(({ name, read }) => read((wire as WireObject)[name]));
    }
    case 'union': {
      const names = format.branchesOf(schema);
      const branches = schema.branches.map((branch, i) => ({
        name: names[i],
        read: readerOf(branch),
        place: unionValue(schema, branch),
      }));
      return (wire) => {
        if (wire === null) return null;
        for (const { name, read, place } of branches) {
          const branch = (wire as WireObject)[name] as WireObject | undefined;
          if (branch) return place(read(branch[BRANCH_VALUE]));
        }
        return null;
      };
    }
    default:
      return scalarReader(schema, calendar);
  }
}

const doesNotFit = (what: string): SkepError => new SkepError('badValue', `${what} does not fit the Avro schema`);

/** Whether a value of the type can be stored as the schema says, and read back. */
function fits(type: DataType, schema: AvroSchema): boolean {
  const stored = schema.type;
  if (type.kind === 'decimal')
    return stored.kind === 'decimal' && stored.scale === type.scale && stored.precision >= type.precision;
  if (isIntegral(type)) return stored.kind === 'bigint' || (stored.kind === 'int' && type.kind !== 'bigint');
  return type.kind === stored.kind || (isText(type) && isText(stored));
}

function presentWriter(type: DataType, schema: AvroSchema, format: WireFormat, julian: boolean): Writer {
  const writerOf = (part: DataType, to: AvroSchema): Writer => valueWriter(part, to, format, julian);
  if (type.kind === 'array' && schema.kind === 'array') {
    const write = writerOf(type.element, schema.item);
    return (items) => (items as Row).map((item) => write(item));
  }
  if (type.kind === 'map' && schema.kind === 'map') {
    const write = writerOf(type.value, schema.item);
    return (entries) =>
      (entries as Row[]).map(([key, item]) => ({ [fieldName(0)]: key as string, [fieldName(1)]: write(item) }));
  }
  if (type.kind === 'struct' && schema.kind === 'record') {
    const names = schema.fields.map((field) => field.name.toLowerCase());
    const lost = type.fields.find((field) => !names.includes(field.name.toLowerCase()));
    if (lost) throw doesNotFit(`The field ${lost.name}`);
    const members = schema.fields.map((field, i) => {
      const index = type.fields.findIndex(({ name }) => name.toLowerCase() === names[i]);
      return { name: fieldName(i), index, write: writerOf(type.fields[index]?.type ?? VOID, field.schema) };
    });
    return (row) =>
      Object.fromEntries(members.map(({ name, index, write }) => [name, write((row as Row)[index] ?? null)]));
  }
  if (schema.kind === 'enum') {
    return (value) => {
      if (!schema.symbols.includes(value as string)) throw doesNotFit(`The symbol ${String(value)}`);
      return schema.symbols.indexOf(value as string);
    };
  }
  if (type.kind === 'decimal')
    return (value) => signedBytes(value as bigint, schema.kind === 'fixed' ? schema.size : undefined);
  if (type.kind === 'binary') {
    return (value) => {
      const bytes = asBuffer(value as Uint8Array);
      if (schema.kind === 'fixed' && bytes.length !== schema.size) throw doesNotFit(`A value of ${bytes.length} bytes`);
      return bytes;
    };
  }
  if (schema.type.kind === 'char') return (value) => (value as string).replace(/ +$/, '');
  if (type.kind === 'date' && julian) return (value) => toJulianDay(value as number);
  if (schema.kind === 'long') {
    const rebase = type.kind === 'timestamp' && julian ? toJulianMicros : BigInt;
    return inMillis(schema) ? (value) => floorMillis(rebase(value as bigint)) : (value) => rebase(value as bigint);
  }
  return (value) => value as Wire;
}

export function valueWriter(type: DataType, schema: AvroSchema, format: WireFormat, julian = false): Writer {
  const branches = schema.kind === 'union' ? schema.branches : [schema];
  const takesNull = branches.some((branch) => branch.kind === 'null');
  const index = branches.findIndex((branch) => fits(type, branch));
  if (index < 0 && type.kind !== 'void') throw doesNotFit(`The type ${typeName(type)}`);
  const write = type.kind === 'void' ? () => null : presentWriter(type, branches[index], format, julian);
  const name = format.branchesOf(schema)[index];
  return (value) => {
    if (value !== null) return schema.kind === 'union' ? { [name]: { [BRANCH_VALUE]: write(value) } } : write(value);
    if (!takesNull) throw doesNotFit('NULL');
    return null;
  };
}
