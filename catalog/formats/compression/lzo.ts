/** LZO1X, which old ORC files use. Each instruction copies earlier output, and then up to three literal bytes. */
import { ByteReader, ByteWriter } from '../bytes.js';
import { FormatError } from '../errors.js';

const END_DISTANCE = 16384;

/** Gives undefined if the result would be longer than `limit`. */
export function decompressLzo(bytes: Buffer, limit: number): Buffer | undefined {
  const [input, output] = [new ByteReader(bytes), new ByteWriter()];
  /** How many literals came last, counted up to four. It decides what a small opcode means. */
  let literals = 0;

  const copyLiterals = (count: number): void => {
    output.append(input.take(count));
    literals = Math.min(count, 4);
  };
  const copyMatch = (distance: number, length: number, trailer: number): void => {
    if (distance > output.length) throw new FormatError('an LZO block is damaged');
    output.repeat(distance, Math.min(length, limit + 1 - output.length));
    copyLiterals(trailer & 3);
  };
  const lengthIn = (opcode: number, mask: number): number => {
    if (opcode & mask) return opcode & mask;
    let length = mask;
    let byte = input.byte();
    for (; byte === 0; byte = input.byte()) length += 255;
    return length + byte;
  };

  if (bytes[0] > 17) copyLiterals(input.byte() - 17);
  while (output.length <= limit) {
    const opcode = input.byte();
    if (opcode >= 64) {
      copyMatch((input.byte() << 3) + ((opcode >> 2) & 7) + 1, (opcode >> 5) + 1, opcode);
    } else if (opcode >= 16) {
      const length = lengthIn(opcode, opcode >= 32 ? 31 : 7) + 2;
      const operand = input.take(2).readUInt16LE();
      const distance = (operand >> 2) + (opcode >= 32 ? 1 : END_DISTANCE + ((opcode & 8) << 11));
      if (opcode < 32 && distance === END_DISTANCE) return output.finish();
      copyMatch(distance, length, operand);
    } else if (literals === 0) {
      copyLiterals(lengthIn(opcode, 15) + 3);
    } else {
      const afterLongRun = literals === 4;
      copyMatch((input.byte() << 2) + (opcode >> 2) + (afterLongRun ? 2049 : 1), afterLongRun ? 3 : 2, opcode);
    }
  }
  return undefined;
}
