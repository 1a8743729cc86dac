/** Which command carries out which statement. */
import type { Statement, StatementOf } from '../sql/syntax/statements/ast.js';
import { cache, refresh, uncache } from './cache.js';
import type { Command } from './command.js';
import type { Context } from './context.js';
import { alter } from './ddl/alter.js';
import { createTable } from './ddl/create-table.js';
import { alterDatabase, createDatabase, dropDatabase, use } from './ddl/databases.js';
import { drop, truncate } from './ddl/drop.js';
import { createFunction, dropFunction } from './ddl/functions.js';
import { repair } from './ddl/partitions.js';
import { createSourceView, createView } from './ddl/views.js';
import { describeDatabase, describeQuery, describeTable } from './inspect/describe.js';
import { describeFunction, showFunctions } from './inspect/functions.js';
import * as show from './inspect/show.js';
import { explain, query } from './query.js';
import { resources } from './resources.js';
import * as session from './set.js';
import { analyzeDatabase, analyzeTable } from './statistics.js';
import { changeRows } from './writes/change-rows.js';
import { insert } from './writes/insert.js';
import { load } from './writes/load.js';

type Compiler<Node> = (statement: Node, context: Context) => Command | Promise<Command>;

const COMPILERS: { readonly [Kind in Statement['kind']]: Compiler<StatementOf<Kind>> } = {
  query,
  explain: async (node, context) => explain(node, context, await compile(node.statement, context)),

  use,
  createDatabase,
  alterDatabase,
  dropDatabase,
  createTable,
  createView,
  createSourceView,
  alter,
  drop,
  repair,
  createFunction,
  dropFunction,
  resources,

  insert,
  load,
  changeRows,
  truncate,

  analyze: analyzeTable,
  analyzeDatabase,
  cache,
  uncache,
  refresh,

  describeDatabase,
  describeFunction,
  describeQuery,
  describeTable,
  showFunctions,
  ...show,
  ...session,
};

/** Checks the statement against the catalog, and changes nothing. */
export const compile = async (statement: Statement, context: Context): Promise<Command> =>
  (COMPILERS[statement.kind] as Compiler<Statement>)(statement, context);
