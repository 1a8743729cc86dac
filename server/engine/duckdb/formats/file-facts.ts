import { createHash } from 'node:crypto';
import type { DataFile } from '../../../../catalog/descriptors.js';

/** Differs whenever the file's content may. */
export const identityOf = ({ path, size, modifiedMs, inode }: DataFile): string =>
  `${size}:${modifiedMs}:${inode}:${path}`;

const MOST_FACTS = 50_000;

/** Small things learnt by reading a file, such as its footer. The least recently used are forgotten first. */
export class FileFacts {
  private readonly known = new Map<string, unknown>();

  /** `question` must hold everything but the file that the answer depends on. */
  async about<Answer>(file: DataFile, question: string, find: () => Promise<Answer>): Promise<Answer> {
    const key = `${question}\0${identityOf(file)}`;
    const answer = this.known.has(key) ? (this.known.get(key) as Answer) : await find();
    this.known.delete(key);
    this.known.set(key, answer);
    for (const oldest of this.known.keys()) {
      if (this.known.size <= MOST_FACTS) break;
      this.known.delete(oldest);
    }
    return answer;
  }
}

/** A short stand-in for plain data, for use in keys. */
export const digestOf = (data: unknown): string => createHash('sha1').update(JSON.stringify(data)).digest('base64');
