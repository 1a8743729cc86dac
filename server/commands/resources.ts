/** ADD, DELETE and LIST of a session's files and JARs. */
import { SkepError, unsupported } from '../../catalog/errors.js';
import { localPath } from '../../catalog/warehouse/path-policy.js';
import type { StatementOf } from '../sql/syntax/statements/ast.js';
import { answer, type Command } from './command.js';
import type { Context } from './context.js';

/** A file that SQL may name. A relative path starts from the server's working directory. */
export async function existingFile({ warehouse }: Context, text: string): Promise<{ path: string; size: number }> {
  const path = await warehouse.resolve(text);
  const status = await warehouse.store.status(path);
  if (status?.kind !== 'file') throw new SkepError('pathNotFound', `There is no file ${path}`);
  return { path, size: status.size };
}

export async function resources({ verb, type, paths }: StatementOf<'resources'>, context: Context): Promise<Command> {
  const held = context.session.resources[type];
  if (verb === 'LIST') return answer(context.rules.resourceColumns, () => [...held].map((path) => [path]));
  if (verb === 'DELETE') {
    const named = paths.map((path) => (type === 'file' ? localPath(path) : path));
    return { run: () => (paths.length > 0 ? named : [...held]).forEach((path) => held.delete(path)) };
  }
  if (type === 'archive') throw unsupported('ADD ARCHIVE. Unpack it, and use ADD FILE');
  // A JAR's name does not tell what it holds, so a class that Skep lacks is refused where it is used.
  const added =
    type === 'jar' ? paths : await Promise.all(paths.map(async (path) => (await existingFile(context, path)).path));
  return {
    run(run) {
      if (type === 'jar') run.log("Skep loads no JAR: Hive's SerDes and the JDBC drivers are built in");
      for (const path of added) held.add(path);
    },
  };
}
