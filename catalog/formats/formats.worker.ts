import { SkepError, type ErrorKind } from '../errors.js';
import { TASKS, type TaskName } from './tasks.js';

/** An error loses its class on the way between threads, so a failure travels as data. */
export type Outcome = { readonly result: unknown } | { readonly kind: ErrorKind; readonly message: string };

export default async function run({ name, request }: { name: TaskName; request: never }): Promise<Outcome> {
  try {
    return { result: await TASKS[name](request) };
  } catch (error) {
    if (error instanceof SkepError) return { kind: error.kind, message: error.message };
    const { syscall, message } = error as NodeJS.ErrnoException;
    if (syscall) return { kind: 'storage', message: `Cannot write a file: ${message}` };
    throw error;
  }
}
