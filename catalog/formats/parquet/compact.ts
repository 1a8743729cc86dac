/** Checks Thrift's compact protocol before hyparquet reads it, since that allocates by counts that it has not checked. */
import type { ByteReader } from '../bytes.js';
import { damaged } from '../errors.js';

const TYPE = { stop: 0, true: 1, false: 2, byte: 3, i16: 4, i32: 5, i64: 6, double: 7, binary: 8, list: 9, struct: 12 };
/** Parquet's own structures nest about ten deep. */
const DEEPEST_NESTING = 64;

function skipValue(input: ByteReader, type: number, depth: number): unknown {
  if (depth > DEEPEST_NESTING) throw damaged('its metadata nests too deeply');
  switch (type) {
    case TYPE.true:
    case TYPE.false:
    case TYPE.byte:
      return input.byte();
    case TYPE.i16:
    case TYPE.i32:
    case TYPE.i64:
      return input.varint();
    case TYPE.double:
      return input.skip(8);
    case TYPE.binary:
      return input.skip(input.varint());
    case TYPE.list:
      return skipList(input, depth);
    case TYPE.struct:
      return skipStruct(input, depth);
    default:
      throw damaged('its metadata holds a value of an unknown type');
  }
}

function skipList(input: ByteReader, depth: number): void {
  const header = input.byte();
  for (let left = header >> 4 === 15 ? input.varint() : header >> 4; left > 0; left--) {
    skipValue(input, header & 15, depth + 1);
  }
}

export function skipStruct(input: ByteReader, depth = 0): void {
  for (let header = input.byte(); (header & 15) !== TYPE.stop; header = input.byte()) {
    if (header >> 4 === 0) input.varint();
    // A field's header holds its boolean.
    if ((header & 15) > TYPE.false) skipValue(input, header & 15, depth + 1);
  }
}
