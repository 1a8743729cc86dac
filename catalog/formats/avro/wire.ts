/**
 * Avro's binary encoding, by avsc. Names are not in the bytes, so avsc is given a schema with names of our own: fields
 * by position, and a map as the array of its entries. That keeps any key and any order, which objects would not.
 */
import { createRequire } from 'node:module';
import type * as Avsc from 'avsc';
import { endsEarly } from '../bytes.js';
import type { AvroSchema } from './schema.js';

export type Wire = null | boolean | number | bigint | string | Buffer | readonly Wire[] | WireObject;
/** A record, or a union's branch under its name. */
export interface WireObject {
  readonly [name: string]: Wire;
}

export const fieldName = (index: number): string => `f${index}`;

/** Each branch is wrapped in a record, whose name then tells which it is. */
export const BRANCH_VALUE = 'value';

/** avsc loads at its first use, and at once, since SQL functions cannot wait for an import. */
function compile(schema: unknown): Avsc.Type {
  const avsc = createRequire(import.meta.url)('avsc') as typeof Avsc;
  const long = avsc.types.LongType.__with({
    fromBuffer: (bytes: Buffer) => bytes.readBigInt64LE(),
    toBuffer: (value: bigint) => Buffer.from(BigInt64Array.of(value).buffer),
    fromJSON: BigInt,
    toJSON: Number,
    isValid: (value: unknown) => typeof value === 'bigint',
    compare: (a: bigint, b: bigint) => Math.sign(Number(a - b)),
  });
  return avsc.Type.forSchema(schema as Avsc.Schema, { wrapUnions: true, registry: { long } });
}

export class WireFormat {
  private readonly type: Avsc.Type;
  private readonly branchNames = new Map<AvroSchema, string[]>();
  private names = 0;

  constructor(schema: AvroSchema) {
    this.type = compile(this.plain(schema));
  }

  /** The names under which a union's branches appear. */
  branchesOf(union: AvroSchema): readonly string[] {
    return this.branchNames.get(union) ?? [];
  }

  decode(bytes: Buffer, offset: number): { value: Wire; offset: number } {
    const result = this.type.decode(bytes, offset);
    if (result.offset < 0) throw endsEarly();
    return result;
  }

  encode(value: Wire): Buffer {
    return this.type.toBuffer(value);
  }

  private newName(): string {
    return `t${this.names++}`;
  }

  private record(parts: readonly unknown[]): unknown {
    return { type: 'record', name: this.newName(), fields: parts.map((type, i) => ({ name: fieldName(i), type })) };
  }

  private plain(schema: AvroSchema): unknown {
    switch (schema.kind) {
      case 'fixed':
        return { type: 'fixed', name: this.newName(), size: schema.size };
      case 'enum':
        return 'int';
      case 'array':
        return { type: 'array', items: this.plain(schema.item) };
      case 'map':
        return { type: 'array', items: this.record(['string', this.plain(schema.item)]) };
      case 'record':
        return this.record(schema.fields.map((field) => (field.absent ? 'null' : this.plain(field.schema))));
      case 'union':
        return this.union(schema, schema.branches);
      default:
        return schema.kind;
    }
  }

  private union(union: AvroSchema, branches: readonly AvroSchema[]): unknown {
    // A named record that is used twice brings its unions along, and avsc allows a name to be defined only once.
    const known = this.branchNames.get(union);
    if (known) return known;
    const names = branches.map((branch) => (branch.kind === 'null' ? 'null' : this.newName()));
    this.branchNames.set(union, names);
    return branches.map((branch, i) =>
      branch.kind === 'null'
        ? 'null'
        : { type: 'record', name: names[i], fields: [{ name: BRANCH_VALUE, type: this.plain(branch) }] },
    );
  }
}
