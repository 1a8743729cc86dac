/** What the catalog tree holds. A node's children are asked for when it opens. */
import { databaseNames, filesOf, partitionsOf, tableAt, tablesOf } from '../api/catalog.js';
import { failureOf } from '../api/request.js';
import type { Column, Table, TableAddress, TableSummary } from '../api/shapes.js';
import { quoteName, tableName } from '../editor/names.js';
import type { IconName } from '../widgets/icon.js';
import { countText, sizeText } from '../wording.js';

export interface TreeNode {
  /** Unique among its siblings. */
  readonly key: string;
  readonly label: string;
  /** A node without one is a remark. */
  readonly icon?: IconName;
  readonly detail?: string;
  readonly hint?: string;
  /** Its name in SQL. */
  readonly sqlName?: string;
  readonly previewSql?: string;
  /** Once open, it gives way to its children, which continue its parent's list. */
  readonly isContinuation?: boolean;
  children?(): Promise<TreeNode[]>;
}

const remark = (label: string): TreeNode => ({ key: 'remark', label, hint: label });
const orRemark = (nodes: TreeNode[], label: string): TreeNode[] => (nodes.length > 0 ? nodes : [remark(label)]);

/** A long list, one window at a time. */
async function windowed(
  load: (offset: number) => Promise<readonly [nodes: TreeNode[], total: number]>,
  offset = 0,
): Promise<TreeNode[]> {
  const [nodes, total] = await load(offset);
  const next = offset + nodes.length;
  if (next >= total) return nodes;
  const label = `${countText(total - next)} more…`;
  return [...nodes, { key: `from ${next}`, label, isContinuation: true, children: () => windowed(load, next) }];
}

async function fileNodes(address: TableAddress, partition?: string): Promise<TreeNode[]> {
  const nodes = await windowed(async (offset) => {
    const { files, total } = await filesOf(address, partition, offset);
    const nodeOf = ({ path, bytes }: (typeof files)[number]): TreeNode => {
      return { key: path, label: path.replace(/^.*[/\\]/, ''), icon: 'file', detail: sizeText(bytes), hint: path };
    };
    return [files.map(nodeOf), total];
  });
  return orRemark(nodes, 'No files');
}

async function partitionNodes(address: TableAddress): Promise<TreeNode[]> {
  const nodes = await windowed(async (offset) => {
    const { partitions, total } = await partitionsOf(address, offset);
    const nodeOf = ({ name, location }: (typeof partitions)[number]): TreeNode => {
      return { key: name, label: name, icon: 'folder', hint: location, children: () => fileNodes(address, name) };
    };
    return [partitions.map(nodeOf), total];
  });
  return orRemark(nodes, 'No partitions');
}

const columnNode = ({ name, type, comment }: Column, icon: IconName): TreeNode => ({
  key: `column ${name}`,
  label: name,
  icon,
  detail: type,
  hint: [`${name} ${type}`, icon === 'partition' && 'Partition column', comment].filter(Boolean).join('\n'),
  sqlName: quoteName(name),
});

function storageNode(address: TableAddress, { partitionColumns, format, location }: Table): TreeNode {
  const folder = { key: 'storage', icon: 'folder', detail: format, hint: location } as const;
  return partitionColumns.length > 0
    ? { ...folder, label: 'Partitions', children: () => partitionNodes(address) }
    : { ...folder, label: 'Files', children: () => fileNodes(address) };
}

function tableNode(database: string, { name, kind, comment }: TableSummary): TreeNode {
  const address = { database, table: name };
  return {
    key: name,
    label: name,
    icon: kind,
    hint: comment,
    sqlName: tableName(address),
    previewSql: `SELECT * FROM ${tableName(address)} LIMIT 100`,
    async children() {
      const table = await tableAt(address);
      return [
        ...table.columns.map((column) => columnNode(column, 'column')),
        ...table.partitionColumns.map((column) => columnNode(column, 'partition')),
        ...(table.kind === 'table' ? [storageNode(address, table)] : []),
      ];
    },
  };
}

/** With a filter, only the tables whose names hold it, and the databases that have such tables. */
async function databaseNodes(filter: string): Promise<TreeNode[]> {
  const tableNodes = async (database: string): Promise<TreeNode[]> =>
    (await tablesOf(database))
      .filter(({ name }) => `${database}.${name}`.includes(filter))
      .map((table) => tableNode(database, table));
  const nodes = await Promise.all(
    (await databaseNames()).map(async (name): Promise<TreeNode[]> => {
      if (filter && (await tableNodes(name)).length === 0) return [];
      const children = async (): Promise<TreeNode[]> => orRemark(await tableNodes(name), 'No tables yet');
      return [{ key: name, label: name, icon: 'database', sqlName: quoteName(name), children }];
    }),
  );
  return orRemark(nodes.flat(), 'No table has such a name');
}

export interface TreeRow {
  /** The keys from the root down, as one text. */
  readonly id: string;
  readonly parentId: string;
  readonly level: number;
  readonly node: TreeNode;
  readonly isOpen: boolean;
}

/** The rows that show, from top to bottom. A failure to list children shows in their place. */
export function treeRows(filter: string, opens: (row: Omit<TreeRow, 'isOpen'>) => boolean): Promise<TreeRow[]> {
  async function rowsOf(listing: Promise<TreeNode[]>, parentId: string, level: number): Promise<TreeRow[]> {
    const nodes = await listing.catch((error: unknown) => [remark(failureOf(error).message)]);
    const branches = nodes.map(async (node) => {
      const row = { id: parentId + JSON.stringify(node.key), parentId, level, node };
      if (!node.children || !opens(row)) return [{ ...row, isOpen: false }];
      if (node.isContinuation) return rowsOf(node.children(), parentId, level);
      return [{ ...row, isOpen: true }, ...(await rowsOf(node.children(), row.id, level + 1))];
    });
    return (await Promise.all(branches)).flat();
  }
  return rowsOf(databaseNodes(filter), '', 1);
}
