/** ORC compresses every stream in chunks. Three bytes give each one's length, and whether it was left as it is. */
import { ByteReader } from '../bytes.js';
import { compressor, decompressor, type Compress, type Compression } from '../compression/blocks.js';
import { joinUnpacked } from '../limits.js';

export async function chunkReader(
  compression: Compression | 'none',
  blockSize: number,
): Promise<(bytes: Buffer) => Buffer> {
  if (compression === 'none') return (bytes) => bytes;
  const decompress = await decompressor(compression);
  function* chunksOf(input: ByteReader): Iterable<Buffer> {
    while (input.remaining > 0) {
      const header = input.take(3).readUIntLE(0, 3);
      const chunk = input.take(header >> 1);
      yield header & 1 ? chunk : decompress(chunk, blockSize);
    }
  }
  return (bytes) => joinUnpacked(chunksOf(new ByteReader(bytes)), 'a stream');
}

export async function chunkWriter(compression: Compression | 'none', blockSize: number): Promise<Compress> {
  if (compression === 'none') return (bytes) => bytes;
  const compress = await compressor(compression);
  return (bytes) => {
    const parts: Buffer[] = [];
    for (let start = 0; start < bytes.length; start += blockSize) {
      const original = bytes.subarray(start, start + blockSize);
      const packed = compress(original);
      const chunk = packed.length < original.length ? packed : original;
      const header = Buffer.alloc(3);
      header.writeUIntLE(chunk.length * 2 + Number(chunk === original), 0, 3);
      parts.push(header, chunk);
    }
    return Buffer.concat(parts);
  };
}
