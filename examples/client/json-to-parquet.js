// Reads JSON lines, and saves the adults as Parquet, with a folder for each city.
//     node examples/client/json-to-parquet.js OUTPUT_FOLDER
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { col, embed } from 'skep';

const input = fileURLToPath(new URL('people.json', import.meta.url));
const output = resolve(process.argv[2] ?? 'adults');
const skep = await embed({ allowedPaths: [input, output] });
try {
  const people = skep.read.format('json').load(input);
  await people.printSchema();
  await people.filter(col('age').geq(18)).write.mode('overwrite').partitionBy('city').save(output);
  await skep.read.load(output).orderBy('name').show();
} finally {
  await skep.close();
}
