// Saves two batches whose columns differ, and reads them back as one table.
//     node examples/client/merge-schemas.js OUTPUT_FOLDER
import { join, resolve } from 'node:path';
import { embed } from 'skep';

const output = resolve(process.argv[2] ?? 'readings');
const skep = await embed({ allowedPaths: [output] });
try {
  const save = (rows, folder) => skep.createDataFrame(rows).write.mode('overwrite').save(join(output, folder));
  await save([{ hive: 1, weight: 31.5 }], 'year=2025');
  await save([{ hive: 2, frames: 10 }], 'year=2026');
  await skep.read.option('mergeSchema', true).load(output).orderBy('hive').show();
} finally {
  await skep.close();
}
