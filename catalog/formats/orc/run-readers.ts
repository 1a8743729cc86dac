/** ORC's run-length encodings of bytes, booleans and integers. */
import { endsEarly, type ByteReader } from '../bytes.js';
import { FormatError } from '../errors.js';
import { checkUnpackedSize } from '../limits.js';

const LONGEST_RUN = 512;
/** A run of 512 integers takes four bytes at least, and one of 130 bytes takes two. */
const [INTEGERS_PER_BYTE, BYTES_PER_BYTE] = [LONGEST_RUN / 4, 130 / 2];

/** Before room is made for `count` values. The run that has been started may hold some of them. */
function checkCount(count: number, width: number, input: ByteReader, valuesPerByte: number): void {
  if (count > (input.remaining + 4) * valuesPerByte) throw endsEarly();
  checkUnpackedSize(count * width, 'a column of a stripe');
}

export class ByteRunReader {
  private left = 0;
  private repeated?: number;

  constructor(private readonly input: ByteReader) {}

  next(): number {
    if (this.left === 0) {
      const header = this.input.byte();
      this.left = header < 128 ? header + 3 : 256 - header;
      this.repeated = header < 128 ? this.input.byte() : undefined;
    }
    this.left--;
    return this.repeated ?? this.input.byte();
  }

  read(count: number): Uint8Array {
    checkCount(count, 1, this.input, BYTES_PER_BYTE);
    const bytes = new Uint8Array(count);
    for (let i = 0; i < count; i++) bytes[i] = this.next();
    return bytes;
  }
}

export class BitReader {
  private readonly bytes: ByteRunReader;
  private held = 0;
  private left = 0;

  constructor(private readonly input: ByteReader) {
    this.bytes = new ByteRunReader(input);
  }

  /** A byte for each bit. */
  read(count: number): Uint8Array {
    checkCount(count, 1, this.input, BYTES_PER_BYTE * 8);
    const bits = new Uint8Array(count);
    for (let i = 0; i < count; i++) {
      if (this.left === 0) [this.held, this.left] = [this.bytes.next(), 8];
      bits[i] = (this.held >> --this.left) & 1;
    }
    return bits;
  }
}

/** The widths in bits that five bits can name. */
const WIDTHS = [...Array.from({ length: 24 }, (_, i) => i + 1), 26, 28, 30, 32, 40, 48, 56, 64];

/** Integers are pairs of 32-bit words, the low one first, since a bigint for each would be several times slower. */
export class IntegerReader {
  private readonly run = new Int32Array(LONGEST_RUN * 2);
  private readonly runValues = new BigInt64Array(this.run.buffer);
  private length = 0;
  private taken = 0;
  private heldBits = 0;
  private heldCount = 0;

  constructor(
    private readonly input: ByteReader,
    private readonly signed: boolean,
    private readonly version: 1 | 2,
  ) {}

  read(count: number): Int32Array<ArrayBuffer> {
    return this.readWords(count, 2);
  }

  /** The low words alone. */
  readSmall(count: number): Int32Array {
    return this.readWords(count, 1);
  }

  private readWords(count: number, wordsEach: 1 | 2): Int32Array<ArrayBuffer> {
    checkCount(count, wordsEach * 4, this.input, INTEGERS_PER_BYTE);
    const { run } = this;
    const words = new Int32Array(count * wordsEach);
    const step = 3 - wordsEach;
    for (let filled = 0; filled < words.length;) {
      if (this.taken === this.length) {
        this.taken = 0;
        this.length = this.version === 1 ? this.readRunV1() : this.readRunV2();
      }
      const start = this.taken;
      this.taken = Math.min(this.length, start + (words.length - filled) / wordsEach);
      for (let i = start * 2, end = this.taken * 2; i < end; i += step) words[filled++] = run[i];
    }
    return words;
  }

  private readRunV1(): number {
    const header = this.input.byte();
    if (header >= 128) {
      for (let i = 0; i < 256 - header; i++) this.varintTo(i, this.signed);
      return 256 - header;
    }
    const step = (this.input.byte() << 24) >> 24;
    this.varintTo(0, this.signed);
    for (let i = 1; i < header + 3; i++) this.add(i, i - 1, step, step >> 31);
    return header + 3;
  }

  private readRunV2(): number {
    const header = this.input.byte();
    const form = header >> 6;
    if (form === 0) {
      const length = (header & 7) + 3;
      this.unpack(0, 1, (((header >> 3) & 7) + 1) * 8, this.signed);
      for (let i = 1; i < length; i++) this.add(i, 0, 0, 0);
      return length;
    }
    const widthCode = (header >> 1) & 31;
    const length = (((header & 1) << 8) | this.input.byte()) + 1;
    if (form === 1) this.unpack(0, length, WIDTHS[widthCode], this.signed);
    else if (form === 2) this.readPatched(length, WIDTHS[widthCode]);
    else this.readDeltas(length, widthCode === 0 ? 0 : WIDTHS[widthCode]);
    return length;
  }

  /** With a width of zero, every step is the first. Otherwise the others have its sign, and are stored without. */
  private readDeltas(length: number, width: number): void {
    const { run } = this;
    this.varintTo(0, this.signed);
    this.varintTo(1, true);
    const [low, high] = [run[2], run[3]];
    if (width > 0) this.unpack(2, length, width, false);
    for (let i = 1; i < length; i++) {
      if (width === 0 || i === 1) this.add(i, i - 1, low, high);
      else if (high >= 0) this.add(i, i - 1, run[i * 2], run[i * 2 + 1]);
      else this.add(i, i - 1, -run[i * 2] | 0, ~run[i * 2 + 1] + (run[i * 2] === 0 ? 1 : 0));
    }
  }

  /** Narrow offsets from a base, and then the high bits of the few that did not fit, each after a gap. */
  private readPatched(length: number, width: number): void {
    const [third, fourth] = [this.input.byte(), this.input.byte()];
    const [baseBits, patchWidth, gapWidth] = [((third >> 5) + 1) * 8, WIDTHS[third & 31], (fourth >> 5) + 1];
    const entryWidth = WIDTHS.find((candidate) => candidate >= patchWidth + gapWidth);
    if (entryWidth === undefined) throw new FormatError('a run of integers is damaged');
    const isNegative = this.bits(1) === 1;
    const base = this.bigBits(baseBits - 1) * (isNegative ? -1n : 1n);
    this.unpack(0, length, width, false);
    for (let patch = 0, index = 0; patch < (fourth & 31); patch++) {
      const entry = this.bigBits(entryWidth);
      index += Number(entry >> BigInt(patchWidth));
      if (index >= length) throw new FormatError('a run of integers is damaged');
      this.runValues[index] |= BigInt.asUintN(patchWidth, entry) << BigInt(width);
    }
    this.heldCount = 0;
    const [low, high] = [Number(BigInt.asIntN(32, base)), Number(base >> 32n)];
    for (let i = 0; i < length; i++) this.add(i, i, low, high);
  }

  private add(target: number, source: number, low: number, high: number): void {
    const sum = (this.run[source * 2] >>> 0) + (low >>> 0);
    this.run[target * 2 + 1] = this.run[source * 2 + 1] + high + (sum > 0xffffffff ? 1 : 0);
    this.run[target * 2] = sum;
  }

  private store(index: number, low: number, high: number, zigzagged: boolean): void {
    const sign = zigzagged ? -(low & 1) : 0;
    this.run[index * 2] = zigzagged ? ((low >>> 1) | (high << 31)) ^ sign : low;
    this.run[index * 2 + 1] = zigzagged ? (high >>> 1) ^ sign : high;
  }

  private varintTo(index: number, zigzagged: boolean): void {
    let low = 0;
    let high = 0;
    for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
      byte = this.input.byte();
      if (shift < 32) low |= (byte & 0x7f) << shift;
      if (shift >= 28) high |= shift === 28 ? (byte & 0x7f) >> 4 : (byte & 0x7f) << (shift - 32);
    }
    this.store(index, low, high, zigzagged);
  }

  private unpack(from: number, to: number, width: number, zigzagged: boolean): void {
    for (let i = from; i < to; i++) {
      const high = width > 32 ? this.bits(width - 32) : 0;
      this.store(i, this.bits(width > 32 ? 32 : width), high, zigzagged);
    }
    this.heldCount = 0;
  }

  /** Up to 32, highest first. */
  private bits(count: number): number {
    if (count > 24) return (this.bits(count - 16) << 16) | this.bits(16);
    for (; this.heldCount < count; this.heldCount += 8) this.heldBits = (this.heldBits << 8) | this.input.byte();
    this.heldCount -= count;
    return (this.heldBits >>> this.heldCount) & ((1 << count) - 1);
  }

  private bigBits(count: number): bigint {
    return count <= 24 ? BigInt(this.bits(count)) : (this.bigBits(count - 24) << 24n) | BigInt(this.bits(24));
  }
}
