/** Compression of one block of bytes. Each library loads when a file first needs it. */
import { deflateRawSync, deflateSync, gunzipSync, gzipSync, inflateRawSync, inflateSync } from 'node:zlib';
import { unsupported } from '../../errors.js';
import { asBuffer, ByteWriter } from '../bytes.js';
import { FormatError } from '../errors.js';
import { decompressLzo } from './lzo.js';

/** `deflate` is the bare algorithm, and `zlib` and `gzip` are its two wrappings. */
export type Compression = 'deflate' | 'zlib' | 'gzip' | 'snappy' | 'lz4' | 'lzo' | 'zstd' | 'bzip2';

export type Compress = (bytes: Buffer) => Buffer;
/** Fails if the result would be longer than `limit`. */
export type Decompress = (bytes: Buffer, limit: number) => Buffer;

/** The limit where a format does not state the size of its blocks. */
export const LARGEST_BLOCK = 2 ** 30;

const tooLarge = (limit: number): FormatError =>
  new FormatError(`a compressed block unpacks to more than ${limit} bytes`);

const DECOMPRESSORS: Readonly<Record<Compression, () => Decompress | Promise<Decompress>>> = {
  deflate: () => (bytes, limit) => inflateRawSync(bytes, { maxOutputLength: limit, chunkSize: 1 << 16 }),
  zlib: () => (bytes, limit) => inflateSync(bytes, { maxOutputLength: limit }),
  gzip: () => (bytes, limit) => gunzipSync(bytes, { maxOutputLength: limit }),
  lzo: () => decompressLzo,
  snappy: async () => (await import('snappyjs')).default.uncompress<Buffer>,
  async lz4() {
    const { default: lz4 } = await import('lz4js');
    return (bytes, limit) => {
      // No LZ4 block grows by more than 255 times.
      const output = Buffer.alloc(Math.min(limit, bytes.length * 255));
      const length = lz4.decompressBlock(bytes, output, 0, bytes.length, 0);
      if (length > output.length) throw tooLarge(limit);
      return output.subarray(0, length);
    };
  },
  async zstd() {
    const { Decompress } = await import('fzstd');
    return (bytes, limit) => {
      const output = new ByteWriter();
      new Decompress((part) => {
        if (output.append(part).length > limit) throw tooLarge(limit);
      }).push(bytes, true);
      return output.finish();
    };
  },
  async bzip2() {
    const { default: bzip } = await import('seek-bzip');
    return (bytes, limit) => {
      const output = new ByteWriter();
      const writeByte = (byte: number): void => {
        if (output.byte(byte).length > limit) throw tooLarge(limit);
      };
      let position = 0;
      const readByte = (): number => {
        if (position === bytes.length) throw new FormatError('its bzip2 data ends too early');
        return bytes[position++];
      };
      const input = Object.assign(new bzip.Stream(), { readByte });
      while (position < bytes.length) bzip.decode(input, { writeByte });
      return output.finish();
    };
  },
};

/** An LZ4 block that holds nothing but literals. */
function storedLz4(bytes: Buffer): Buffer {
  const output = new ByteWriter().byte(Math.min(bytes.length, 15) << 4);
  for (let rest = bytes.length - 15; rest >= 0; rest -= 255) output.byte(Math.min(rest, 255));
  return output.append(bytes).finish();
}

let zstdReady: Promise<void> | undefined;

const COMPRESSORS: Readonly<Partial<Record<Compression, () => Compress | Promise<Compress>>>> = {
  deflate: () => (bytes) => deflateRawSync(bytes, { level: 3 }),
  zlib: () => deflateSync,
  gzip: () => gzipSync,
  snappy: async () => (await import('snappyjs')).default.compress<Buffer>,
  async lz4() {
    const { default: lz4 } = await import('lz4js');
    return (bytes) => {
      const output = Buffer.allocUnsafe(lz4.compressBound(bytes.length));
      const length = lz4.compressBlock(bytes, output, 0, bytes.length, new Uint32Array(1 << 16));
      return length > 0 ? output.subarray(0, length) : storedLz4(bytes);
    };
  },
  async zstd() {
    const zstd = await import('@bokuweb/zstd-wasm');
    await (zstdReady ??= zstd.init());
    return (bytes) => asBuffer(zstd.compress(bytes, 3));
  },
};

export const decompressor = async (compression: Compression): Promise<Decompress> => DECOMPRESSORS[compression]();

export async function compressor(compression: Compression): Promise<Compress> {
  const load = COMPRESSORS[compression];
  if (!load) throw unsupported(`writing with ${compression} compression`);
  return load();
}
