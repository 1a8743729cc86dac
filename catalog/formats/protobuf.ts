/** Protocol Buffers by field number. The small libraries round 64-bit integers, which statistics cannot afford. */
import { ByteReader, ByteWriter, unzigzag, zigzag } from './bytes.js';
import { FormatError } from './errors.js';

const [VARINT, FIXED_64, SIZED, FIXED_32] = [0, 1, 2, 5];

export class Message {
  private readonly fields = new Map<number, (bigint | Buffer)[]>();

  constructor(bytes: Buffer) {
    for (const input = new ByteReader(bytes); input.remaining > 0;) {
      const tag = input.varint();
      const values = this.all(tag >>> 3);
      this.fields.set(tag >>> 3, values);
      const wireType = tag & 7;
      if (wireType === VARINT) values.push(input.bigVarint());
      else if (wireType === SIZED) values.push(input.take(input.varint()));
      else if (wireType === FIXED_64 || wireType === FIXED_32) values.push(input.take(wireType === FIXED_64 ? 8 : 4));
      else throw new FormatError('its metadata is damaged');
    }
  }

  number(field: number): number | undefined {
    return this.numbers(field).at(-1);
  }

  /** Packed or not. */
  numbers(field: number): number[] {
    return this.all(field).flatMap((value) => {
      if (typeof value === 'bigint') return Number(value);
      const numbers: number[] = [];
      for (const input = new ByteReader(value); input.remaining > 0;) numbers.push(input.varint());
      return numbers;
    });
  }

  signed(field: number): bigint | undefined {
    const value = this.all(field).at(-1);
    return typeof value === 'bigint' ? unzigzag(value) : undefined;
  }

  bytes(field: number): Buffer[] {
    return this.all(field).filter((value) => typeof value !== 'bigint');
  }

  text(field: number): string | undefined {
    return this.bytes(field).at(-1)?.toString();
  }

  messages(field: number): Message[] {
    return this.bytes(field).map((bytes) => new Message(bytes));
  }

  private all(field: number): (bigint | Buffer)[] {
    return this.fields.get(field) ?? [];
  }
}

class Double {
  constructor(readonly value: number) {}
}

/** A number or a boolean is unsigned, a bigint is signed, and an array is a repeated field. */
type FieldValue = undefined | boolean | number | bigint | string | Buffer | Double | readonly FieldValue[];

export const double = (value: number): Double => new Double(value);

export const packed = (values: readonly number[]): Buffer =>
  values.reduce((output, value) => output.varint(value), new ByteWriter()).finish();

function writeField(output: ByteWriter, field: number, value: FieldValue): void {
  const tagged = (wireType: number): ByteWriter => output.varint(field * 8 + wireType);
  if (value === undefined) return;
  if (typeof value === 'string') writeField(output, field, Buffer.from(value));
  else if (typeof value === 'bigint') tagged(VARINT).varint(zigzag(value));
  else if (typeof value !== 'object') tagged(VARINT).varint(Number(value));
  else if (value instanceof Double) tagged(FIXED_64).append(new Uint8Array(Float64Array.of(value.value).buffer));
  else if (value instanceof Buffer) tagged(SIZED).varint(value.length).append(value);
  else for (const item of value as readonly FieldValue[]) writeField(output, field, item);
}

export function encodeMessage(fields: Readonly<Record<number, FieldValue>>): Buffer {
  const output = new ByteWriter();
  for (const [field, value] of Object.entries(fields)) writeField(output, Number(field), value);
  return output.finish();
}
